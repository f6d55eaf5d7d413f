#pragma once

#include <memory>
#include <vector>

#include "common/intervals/merger.hpp"
#include "cpu/accumulate/accumulator.hpp"
#include "cpu/merge/runs.hpp"

namespace sumset::detail {

/// The sort merge for few rows. Each row is in order already, so a merge sort of k rows takes log2(k) passes, and like
/// terms are added as soon as they meet:
///
///     row 0 --+
///     row 1 --+--+
///     row 2 --+--+-- block
///     row 3 --+
///
/// It keeps its scratch space between calls.
class RowMerge {
 public:
  /// Whether some row has to be multiplied out before it can be merged.
  static bool needs_accumulator(const Product& product);

  /// `accumulator` may be null unless it is needed.
  void merge(const Product& product, const Accumulator* accumulator, Interval interval, Block& block,
             WorkCounter& counter);

 private:
  struct Task {
    const Product& product;
    const Accumulator* accumulator;
    WorkCounter& counter;
  };

  Run sum_of(const Task& task, size_t first, size_t end, Block& block, size_t level);
  Run multiply_out(const Task& task, Strip strip, Block& block);

  Buffer<Strip> strips_;
  Buffer<Addition> additions_;
  std::vector<Block> halves_;  // two for each level of the recursion
};

std::unique_ptr<Merger> make_row_merger(const Product& product, const Accumulator* accumulator, WorkCounter& counter);

}  // namespace sumset::detail
