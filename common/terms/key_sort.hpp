#pragma once

#include <span>
#include <vector>

#include "common/base/buffer.hpp"

namespace sumset::detail {

/// Sorts keys of any length at the speed of sorting single words. It keeps its scratch space between calls.
class KeySorter {
 public:
  /// The indices of the keys from greatest to least; equal keys keep their order. Valid until the next call.
  std::span<const u64> sort(const u64* keys, size_t count, size_t words);

 private:
  /// Entries whose keys agree in all words before `word`.
  struct Range {
    size_t begin;
    size_t end;
    size_t word;
  };

  void split_by_leading_word(const u64* keys, size_t count, size_t words);
  template <class K, class Index>
  void sort_range(K key_ops, const u64* keys, Range range, Index index);

  Buffer<u64> entries_;
  std::vector<Range> unsorted_;
  u64 index_mask_ = 0;
};

}  // namespace sumset::detail
