#include "common/product/cuts.hpp"

#include <cmath>

#include "common/execution/passes.hpp"
#include "common/terms/key_sort.hpp"

namespace sumset::detail {

// Each cell of the grid gives one entry, at a scrambled place: a regular grid resonates with regular operands.
Cuts::Cuts(const ProductMatrix& matrix, size_t intervals) : key_ops_(matrix.words()) {
  if (intervals <= 1 || matrix.count() == 0) return;
  // Several samples for each splitter even out the intervals; few intervals need that most.
  const size_t wanted = intervals * (intervals <= 256 ? 32 : 8);
  const auto down = std::min(static_cast<size_t>(std::sqrt(wanted)) + 1, matrix.rows().size);
  const size_t across = ceil_div(wanted, down);
  const size_t count = down * across;
  Buffer<u64> samples(count * key_ops_.words());
  const auto within = [](size_t cell, size_t cells, u64 seed) {
    return cell * (~u64{0} / cells) + scramble(seed) / cells;
  };
  in_pieces(count, [&](size_t begin, size_t end) {
    for (size_t s = begin; s < end; ++s) {
      const Pair entry = matrix.entry_at(within(s / across, down, 2 * s), within(s % across, across, 2 * s + 1));
      matrix.key(key_ops_.at(samples.data(), s), entry);
    }
  });
  KeySorter sorter;
  const auto order = sorter.sort(samples.data(), count, key_ops_.words());
  for (size_t k = 1; k < intervals; ++k) {
    const u64* key = key_ops_.at(samples.data(), order[k * count / intervals]);
    if (splitters_.empty() || !key_ops_.equal(key, splitter(size() - 2))) splitters_.append(key, key_ops_.words());
  }
}

void Cuts::restrict_to(Interval window) {
  Buffer<u64> inside;
  for (size_t k = 0; k + 1 < size(); ++k) {
    if ((!window.upper || key_ops_.less(splitter(k), window.upper)) &&
        (!window.lower || key_ops_.less(window.lower, splitter(k))))
      inside.append(splitter(k), key_ops_.words());
  }
  splitters_ = std::move(inside);
  window_ = window;
}

void Cuts::align(const u64* mask) {
  const size_t count = size() - 1;
  const size_t words = key_ops_.words();
  const auto same_group = [&](size_t a, size_t b) {
    for (size_t w = 0; w < words; ++w) {
      if (((splitter(a)[w] ^ splitter(b)[w]) & mask[w]) != 0) return false;
    }
    return true;
  };
  for (size_t k = 0; k < count; ++k) {
    if ((k != 0 && same_group(k, k - 1)) || (k + 1 != count && same_group(k, k + 1))) continue;
    for (size_t w = 0; w < words; ++w) splitters_[k * words + w] &= mask[w];
  }
}

}  // namespace sumset::detail
