#include "gpu/pipeline/job.hpp"

#include <map>

namespace sumset::detail::gpu {

DeviceTerms allocate_terms(Lane& lane, size_t size, size_t words, size_t limbs) {
  return {{lane, Memory::device, size * words * sizeof(u64)},
          {lane, Memory::device, size * limbs * sizeof(u64)},
          size,
          limbs};
}

DeviceTerms upload_terms(Lane& lane, const KeyList& list, size_t words, const Operand& operand,
                         std::span<const u32> order) {
  const size_t size = order.empty() ? list.size : order.size();
  const size_t limbs = operand.bits != 0 ? std::min(operand.limbs, operand.needed_limbs()) : operand.limbs;
  const auto upload = [&](const u64* all, size_t stride, size_t width) {
    if (order.empty() && width == stride) return lane.upload(std::span(all, size * width));
    Buffer<u64> chosen(size * width);
    for (size_t i = 0; i < size; ++i)
      std::copy_n(all + (order.empty() ? i : order[i]) * stride, width, &chosen[i * width]);
    return lane.upload<u64>(chosen);
  };
  return {upload(list.keys, words, words), upload(operand.coefficients, operand.limbs, limbs), size, limbs};
}

Filter::Filter(const Cutoff& cutoff, bool with_degree) {
  const auto add_form = [&](const Cutoff& weighted) {
    const std::vector<u64> weights = weighted.field_weights();
    form_weights.insert(form_weights.end(), weights.begin(), weights.end());
    return static_cast<u32>(forms++);
  };
  if (with_degree && cutoff.active()) conditions.push_back({cutoff.limit() + 1, add_form(cutoff), true});
  const auto add_sum = [&](std::span<const size_t> variables) {
    std::vector<i64> weights(cutoff.ring().size());
    for (const size_t v : variables) weights[v] = 1;
    return add_form(Cutoff(cutoff.ring(), Truncation::degree(0, weights)));
  };
  for (const Truncation::Group& group : cutoff.groups())
    conditions.push_back({static_cast<u64>(group.limit) + 1, add_sum(group.variables), true});
  std::map<size_t, u32> exponent_forms;
  for (const Generator& generator : cutoff.generators()) {
    for (const auto& power : generator) {
      if (!exponent_forms.contains(power.first)) exponent_forms[power.first] = add_sum({&power.first, 1});
      conditions.push_back({power.second, exponent_forms[power.first], &power == &generator.back()});
    }
  }
}

std::vector<u32> compact_word_bits(const Box& box) {
  std::vector<u32> bits;
  for (const u64 cells : CellNumbers(box.axes).cells) bits.push_back(bit_length((cells - 1) | 1));
  return bits;
}

Packing Job::upload_packing(Lane& lane) {
  const Layout& layout = shape_.layout;
  const CellNumbers numbers(shape_.box.axes);
  if (numbers.cells.size() == 1) last_cell_ = numbers.cells[0] - 1;
  std::vector<u64> steps;
  std::vector<u64> corner(layout.words);
  shape_.sample.key(corner.data(), {0, 0});
  const std::vector<u64> known = corner;
  for (const Box::Axis& axis : shape_.box.axes) {
    const CellNumbers::Place place = numbers.places[axes_.size()];
    const AxisReader reader(layout, axis.field, axis.stride);
    axes_.push_back(
        {reader, axis.rows.greatest, axis.columns.greatest, place.word, place.weight, ~u64{0} / place.weight});
    steps.insert(steps.end(), axis.step.begin(), axis.step.end());
    const u64 distance = reader.steps_down(axis.rows.greatest + axis.columns.greatest, known.data());
    for (size_t w = 0; w < layout.words; ++w) corner[w] += distance * axis.step[w];
  }
  return {keep<PackedAxis>(lane.upload<PackedAxis>(axes_)),
          keep<u64>(lane.upload<u64>(steps)),
          keep<u64>(lane.upload<u64>(corner)),
          keep<u32>(lane.upload<u32>(word_bits_)),
          static_cast<u32>(axes_.size()),
          layout.words,
          static_cast<u32>(word_bits_.size()),
          word_bits_.size() == 1 && word_bits_[0] <= 32};
}

Factor Job::factor_of(Lane& lane, const DeviceTerms& terms) {
  const auto words = [&](size_t each) { return keep<u64>({lane, Memory::device, terms.size * each * sizeof(u64)}); };
  return {terms.keys.as<u64>(),       terms.coefficients.as<u64>(), words(word_bits_.size()),
          words(shape_.filter.forms), static_cast<u32>(terms.size), static_cast<u32>(terms.limbs)};
}

Job::Job(Lane& lane, const ProductShape& shape, const DeviceTerms& rows, const DeviceTerms& columns,
         const ColumnRange* ranges)
    : shape_(shape),
      word_bits_(compact_word_bits(shape.box)),
      operands_{factor_of(lane, rows),
                factor_of(lane, columns),
                ranges,
                upload_packing(lane),
                keep<Condition>(lane.upload<Condition>(shape.filter.conditions)),
                static_cast<u32>(shape.filter.conditions.size()),
                static_cast<u32>(shape.sum_limbs),
                static_cast<u32>(shape.result_limbs()),
                shape.arithmetic.format,
                shape.arithmetic.residues.has_value(),
                shape.arithmetic.residues.value_or(Residues(1))} {
  lane.stream().launch(Compress{rows.size + columns.size, operands_, shape.layout, static_cast<u32>(shape.filter.forms),
                                keep<u64>(lane.upload<u64>(shape.filter.form_weights))});
}

u64 Job::cell_of(const u64* key) const {
  u64 cell = 0;
  for (const PackedAxis& axis : axes_)
    cell += axis.reader.steps_down(axis.row_top + axis.column_top, key) * axis.weight;
  return word_bits_.size() == 1 ? cell : 0;
}

}  // namespace sumset::detail::gpu
