#include "gpu/pipeline/degree_layers.hpp"

#include "common/base/limits.hpp"
#include "gpu/device/stream.hpp"

namespace sumset::detail::gpu {

namespace {

constexpr u64 kMostDeviceLayers = 32;

u64 degrees_in_a_layer(const Cutoff& cutoff) { return cutoff.limit() / kMostDeviceLayers + 1; }
u64 device_layers(const Cutoff& cutoff) { return cutoff.limit() / degrees_in_a_layer(cutoff) + 1; }

}  // namespace

bool DeviceLayers::can_hold(const Cutoff& cutoff, size_t columns) {
  return device_layers(cutoff) * columns < size_t{1} << 31;
}

bool DeviceLayers::are_exact(const Cutoff& cutoff) { return degrees_in_a_layer(cutoff) == 1; }

DeviceLayers::DeviceLayers(Lane& lane, const Cutoff& cutoff, const Layout& layout, const DeviceTerms& rows,
                           const DeviceTerms& all_columns)
    : ranges(lane, rows.size * sizeof(ColumnRange)) {
  const size_t all_places = device_layers(cutoff) * all_columns.size;
  Layering layering{layout, nullptr, cutoff.limit(), degrees_in_a_layer(cutoff), static_cast<u32>(all_columns.size)};
  const std::vector<u64> weights = cutoff.field_weights();
  Tables tables;
  tables.add<u64>(layering.weights, weights);
  const Allocation sent = tables.send(lane);
  Workspace scratch(lane);
  const FlagLayers flags{all_places, layering, all_columns.keys.as<u64>(), scratch.take<u8>(all_places)};
  u32* const places = scratch.take<u32>(all_places);
  lane.launch(flags);
  const auto count = static_cast<u32>(lane.select(flags.flags, all_places, places));
  columns = allocate_terms(lane, count, layout.words, all_columns.limbs);
  lane.launch(
      FillLayers{count, layering, places, static_cast<u32>(columns.limbs), all_columns.arrays(), columns.arrays()});
  lane.launch(AssignLayers{rows.size, layering, rows.keys.as<u64>(), places, count, ranges.as<ColumnRange>()});
}

DegreeLayers::DegreeLayers(const Product& product) {
  const ProductMatrix& matrix = product.matrix();
  const KeyList& across = matrix.columns();
  std::vector<u64> degrees(across.degrees, across.degrees + across.size);
  std::sort(degrees.begin(), degrees.end());
  degrees.erase(std::unique(degrees.begin(), degrees.end()), degrees.end());
  const auto degrees_up_to = [&](u64 degree) -> size_t {
    return std::upper_bound(degrees.begin(), degrees.end(), degree) - degrees.begin();
  };

  std::vector<std::pair<u32, u32>> uses;  // a layer, and a row that takes it
  std::vector<bool> wanted(degrees.size() + 1);
  for (u32 row = 0; row < matrix.rows().size; ++row) {
    poll_stop(row);
    for (size_t k = degrees_up_to(matrix.limit().value_or(0) - matrix.rows().degrees[row]); k != 0; k &= k - 1) {
      uses.emplace_back(k, row);
      wanted[k] = true;
    }
  }
  const auto for_each_place = [&](auto visit) {
    for (u32 column = 0; column < across.size; ++column) {
      poll_stop(column);
      for (size_t k = degrees_up_to(across.degrees[column]); k < wanted.size(); k += k & -k) {
        if (wanted[k]) visit(k, column);
      }
    }
  };
  std::vector<size_t> ends(wanted.size());
  for_each_place([&](size_t layer, u32 /*column*/) { ++ends[layer]; });
  size_t total = 0;
  for (size_t& end : ends) total += std::exchange(end, total);
  if (std::max(total, uses.size()) > kMaxOperandTerms) throw DeviceFull(total * sizeof(u64));
  columns.resize(total);
  for_each_place([&](size_t layer, u32 column) { columns[ends[layer]++] = column; });
  // The threads of a warp have neighbouring rows, and take equally many steps if those search one layer.
  std::sort(uses.begin(), uses.end());
  for (const auto& [layer, row] : uses) {
    rows.push_back(row);
    ranges.push_back({static_cast<u32>(ends[layer - 1]), static_cast<u32>(ends[layer])});
  }
}

}  // namespace sumset::detail::gpu
