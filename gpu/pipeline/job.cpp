#include "gpu/pipeline/job.hpp"

namespace sumset::detail::gpu {
namespace {

struct Place {
  u32 word;
  u64 weight;
};

/// Fills words from the last axis up. Returns each axis's place, and sets each word's bits.
std::vector<Place> place_axes(const Box& box, std::vector<u32>& word_bits) {
  std::vector<Place> places(box.axes.size());
  std::vector<u64> cells{1};
  for (size_t a = places.size(); a-- != 0;) {
    const u64 extent = box.axes[a].extent();
    if (u128{cells.back()} * extent >> 64 != 0) cells.push_back(1);
    places[a] = {static_cast<u32>(cells.size() - 1), cells.back()};
    cells.back() *= extent;
  }
  for (Place& place : places) place.word = static_cast<u32>(cells.size() - 1 - place.word);
  word_bits.clear();
  for (size_t w = cells.size(); w-- != 0;) word_bits.push_back(bit_length((cells[w] - 1) | 1));
  return places;
}

}  // namespace

DeviceTerms upload_terms(Lane& lane, const KeyList& list, size_t words, const u64* coefficients, size_t limbs) {
  return {lane.upload(std::span(list.keys, list.size * words)), lane.upload(std::span(coefficients, list.size * limbs)),
          list.size, limbs};
}

std::vector<u32> compact_word_bits(const Box& box) {
  std::vector<u32> bits;
  place_axes(box, bits);
  return bits;
}

Packing Job::upload_packing(Lane& lane) {
  const Layout& layout = shape_.layout;
  const std::vector<Place> places = place_axes(shape_.box, word_bits_);
  std::vector<PackedAxis> axes;
  std::vector<u64> steps;
  std::vector<u64> corner(layout.words);
  AnyKeys(layout.words).add(corner.data(), shape_.row_point.data(), shape_.column_point.data());
  for (const Box::Axis& axis : shape_.box.axes) {
    const Place place = places[axes.size()];
    axes.push_back({static_cast<u32>(layout.word_of(axis.field)), layout.shift_of(axis.field), axis.stride,
                    axis.rows.greatest, axis.columns.greatest, place.word, place.weight, axis.extent()});
    steps.insert(steps.end(), axis.step.begin(), axis.step.end());
    const u64 distance = axis.rows.greatest - layout.field(shape_.row_point.data(), axis.field) +
                         axis.columns.greatest - layout.field(shape_.column_point.data(), axis.field);
    for (size_t w = 0; w < layout.words; ++w) corner[w] += distance / axis.stride * axis.step[w];
  }
  word_bits_on_device_ = keep<u32>(lane.upload<u32>(word_bits_));
  return {keep<PackedAxis>(lane.upload<PackedAxis>(axes)),
          keep<u64>(lane.upload<u64>(steps)),
          keep<u64>(lane.upload<u64>(corner)),
          static_cast<u32>(axes.size()),
          layout.words,
          static_cast<u32>(word_bits_.size()),
          layout.field_mask()};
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
