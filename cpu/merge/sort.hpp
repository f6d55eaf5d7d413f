#pragma once

#include "common/intervals/merger.hpp"
#include "common/terms/key_sort.hpp"
#include "cpu/accumulate/accumulator.hpp"

namespace sumset::detail {

/// The entries of one interval of a matrix, written out and sorted.
class SortedEntries {
 public:
  void generate(const ProductMatrix& matrix, Interval interval);

  /// Indices into `keys` and `pairs`, by descending key; equal keys by ascending row.
  [[nodiscard]] std::span<const u64> order() const { return order_; }
  [[nodiscard]] const u64* keys() const { return keys_.data(); }
  [[nodiscard]] const Pair* pairs() const { return pairs_.data(); }

  /// Adds up the products of each key.
  void reduce(size_t words, const Accumulator& accumulator, Block& block, WorkCounter& counter) const;

 private:
  Buffer<Strip> strips_;
  Buffer<u64> keys_;
  Buffer<Pair> pairs_;
  KeySorter sorter_;
  std::span<const u64> order_;
};

/// Generate, sort, reduce: the fastest merge where like terms are few.
std::unique_ptr<Merger> make_sort_merger(const ProductMatrix& matrix, const Accumulator& accumulator,
                                         WorkCounter& counter);

}  // namespace sumset::detail
