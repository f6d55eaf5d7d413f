#include "gpu/pipeline/job.hpp"

namespace sumset::detail::gpu {

DeviceTerms upload_terms(Lane& lane, const KeyList& list, size_t words, const u64* coefficients, size_t limbs) {
  return {lane.upload(std::span(list.keys, list.size * words)), lane.upload(std::span(coefficients, list.size * limbs)),
          list.size, limbs};
}

std::vector<u32> compact_word_bits(const Box& box) {
  std::vector<u32> bits;
  for (const u64 cells : CellNumbers(box.axes).cells) bits.push_back(bit_length((cells - 1) | 1));
  return bits;
}

Packing Job::upload_packing(Lane& lane) {
  const Layout& layout = shape_.layout;
  const CellNumbers numbers(shape_.box.axes);
  word_bits_ = compact_word_bits(shape_.box);
  std::vector<PackedAxis> axes;
  std::vector<u64> steps;
  std::vector<u64> corner(layout.words);
  AnyKeys(layout.words).add(corner.data(), shape_.row_point.data(), shape_.column_point.data());
  for (const Box::Axis& axis : shape_.box.axes) {
    const CellNumbers::Place place = numbers.places[axes.size()];
    const AxisReader reader(layout, axis.field, axis.stride);
    axes.push_back({reader, axis.rows.greatest, axis.columns.greatest, place.word, place.weight, axis.extent()});
    steps.insert(steps.end(), axis.step.begin(), axis.step.end());
    const u64 distance = reader.steps_down(axis.rows.greatest, shape_.row_point.data()) +
                         reader.steps_down(axis.columns.greatest, shape_.column_point.data());
    for (size_t w = 0; w < layout.words; ++w) corner[w] += distance * axis.step[w];
  }
  word_bits_on_device_ = keep<u32>(lane.upload<u32>(word_bits_));
  return {keep<PackedAxis>(lane.upload<PackedAxis>(axes)),
          keep<u64>(lane.upload<u64>(steps)),
          keep<u64>(lane.upload<u64>(corner)),
          static_cast<u32>(axes.size()),
          layout.words,
          static_cast<u32>(word_bits_.size())};
}

Job::Job(Lane& lane, const ProductShape& shape, const DeviceTerms& rows, const DeviceTerms& columns) : shape_(shape) {
  const Packing packing = upload_packing(lane);
  const u64* field_weights = keep<u64>(lane.upload<u64>(shape.field_weights));
  const auto compress = [&](const DeviceTerms& terms, bool are_columns) {
    const auto words = [&](size_t each) { return keep<u64>({lane, Memory::device, terms.size * each * sizeof(u64)}); };
    const Factor factor{terms.keys.as<u64>(),         terms.coefficients.as<u64>(),
                        words(packing.compact_words), words(shape.degree_limit ? 1 : 0),
                        static_cast<u32>(terms.size), static_cast<u32>(terms.limbs)};
    lane.stream().launch(Compress{terms.size, factor, packing, are_columns, shape.layout, field_weights});
    return factor;
  };
  operands_ = {compress(rows, false),          compress(columns, true),           packing,
               shape.degree_limit.value_or(0), static_cast<u32>(shape.sum_limbs), shape.arithmetic.format};
}

}  // namespace sumset::detail::gpu
