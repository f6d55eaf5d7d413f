#include "gpu/pipeline/job.hpp"

#include "gpu/pipeline/pipeline.hpp"

namespace sumset::detail::gpu {

DeviceTerms allocate_terms(Lane& lane, size_t size, size_t words, size_t limbs) {
  return {{lane, size * words * sizeof(u64)}, {lane, size * limbs * sizeof(u64)}, size, limbs};
}

std::vector<u64> Job::find_axes() {
  const Layout& layout = shape_.layout;
  const CellNumbers numbers(shape_.box.axes);
  if (numbers.cells.size() == 1) last_cell_ = numbers.cells[0] - 1;
  std::vector<u64> corner(layout.words);
  shape_.sample.key(corner.data(), {0, 0});
  const std::vector<u64> known = corner;
  for (const Box::Axis& axis : shape_.box.axes) {
    const CellNumbers::Place place = numbers.places[axes_.size()];
    const AxisReader reader(layout, axis.field, axis.stride);
    axes_.push_back(
        {reader, axis.rows.greatest, axis.columns.greatest, place.word, place.weight, ~u64{0} / place.weight});
    const u64 distance = reader.steps_down(axis.rows.greatest + axis.columns.greatest, known.data());
    for (size_t w = 0; w < layout.words; ++w) corner[w] += distance * axis.step[w];
  }
  return corner;
}

Job::Job(Lane& lane, Merge merge, const ProductShape& shape, unsigned multiprocessors, const NameFactors& name_factors)
    : merge_(merge),
      shape_(shape),
      word_bits_(compact_word_bits(shape.box)),
      operands_{.rows = {},
                .columns = {},
                .ranges = nullptr,
                .packing = {},
                .conditions = nullptr,
                .condition_count = static_cast<u32>(shape.filter.conditions.size()),
                .sum_limbs = static_cast<u32>(shape.sum_limbs),
                .result_limbs = static_cast<u32>(shape.result_limbs()),
                .format = shape.arithmetic.format,
                .reduces = shape.arithmetic.residues.has_value(),
                .residues = shape.arithmetic.residues.value_or(Residues(1))},
      compressed_(lane) {
  const std::vector<u64> corner = find_axes();
  std::vector<u64> steps;
  for (const Box::Axis& axis : shape.box.axes) steps.insert(steps.end(), axis.step.begin(), axis.step.end());
  Packing& packing = operands_.packing;
  packing.axis_count = static_cast<u32>(axes_.size());
  packing.words = shape.layout.words;
  packing.compact_words = static_cast<u32>(word_bits_.size());
  packing.has_short_cells = word_bits_.size() == 1 && word_bits_[0] <= 32;

  Tables tables;
  const u64* form_weights = nullptr;
  tables.add<PackedAxis>(packing.axes, axes_);
  tables.add<u64>(packing.steps, steps);
  tables.add<u64>(packing.corner, corner);
  tables.add<u32>(packing.word_bits, word_bits_);
  tables.add<Condition>(operands_.conditions, shape.filter.conditions);
  tables.add<u64>(form_weights, shape.filter.form_weights);
  name_factors(operands_, tables);
  tables_ = tables.send(lane);
  for (Factor* const factor : {&operands_.rows, &operands_.columns}) {
    factor->compact = compressed_.take<u64>(factor->size * word_bits_.size());
    factor->forms = compressed_.take<u64>(factor->size * shape.filter.forms);
  }
  lane.launch(Compress{u64{operands_.rows.size} + operands_.columns.size, operands_, shape.layout,
                       static_cast<u32>(shape.filter.forms), form_weights});

  const Stopwatch time(lane.report(), &GpuReport::cutting);
  windows_ = std::make_unique<Cuts>(shape.sample,
                                    count_windows(merge, shape, operands_.rows.size, multiprocessors, lane.room()));
}

u64 Job::cell_of(const u64* key) const {
  u64 cell = 0;
  for (const PackedAxis& axis : axes_)
    cell += axis.reader.steps_down(axis.row_top + axis.column_top, key) * axis.weight;
  return word_bits_.size() == 1 ? cell : 0;
}

}  // namespace sumset::detail::gpu
