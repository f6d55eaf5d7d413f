#pragma once

#include "common/intervals/merger.hpp"
#include "cpu/accumulate/accumulator.hpp"

namespace sumset::detail {

/// Johnson's heap, with the chaining of Monagan and Pearce. It needs room for one entry of each row and no more, and
/// can hand over its terms piece by piece.
class HeapMerger : public Merger {
 public:
  /// Begins an interval, of whose rows this heap takes those that leave `share` on division by `shares`.
  virtual void start(Interval interval, size_t share = 0, size_t shares = 1) = 0;
  /// Fills an empty block with up to `terms` more terms, and returns whether any are left.
  virtual bool resume(Block& block, size_t terms) = 0;

  void merge(Interval interval, Block& block) final {
    start(interval);
    resume(block, ~size_t{0});
  }
};

std::unique_ptr<HeapMerger> make_heap_merger(const ProductMatrix& matrix, const Accumulator& accumulator,
                                             WorkCounter& counter);

}  // namespace sumset::detail
