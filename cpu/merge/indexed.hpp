#pragma once

#include "common/intervals/merger.hpp"
#include "cpu/merge/batch.hpp"

namespace sumset::detail {

/// A merge that looks up each term product's key in an index, and adds the product to the sum in that key's slot.
///
/// An `Index` has `begin()`; `locate(additions)`, which sets their slots, numbering new keys from zero up;
/// `size()`; `keys()`, by slot; and `descending()`, the slots by descending key.
template <class Index>
class IndexedMerger final : public Merger {
 public:
  IndexedMerger(Index index, const ProductMatrix& matrix, const Accumulator& accumulator, WorkCounter& counter)
      : index_(std::move(index)), matrix_(matrix), accumulator_(accumulator), counter_(counter) {}

  void merge(Interval interval, Block& block) override {
    matrix_.find_edges(interval, strips_);
    index_.begin();
    sums_.clear();
    Batch batch(accumulator_, sums_, counter_);
    size_t pending = 0;
    const auto flush = [&] {
      index_.locate({batch.data(), pending});
      batch.flush(std::exchange(pending, 0), index_.size());
    };
    for (const Strip& whole : strips_) {
      matrix_.for_each_kept(whole, [&](Strip strip) {
        while (strip.begin < strip.end) {
          const auto count = static_cast<u32>(std::min<size_t>(strip.end - strip.begin, Batch::kCapacity - pending));
          // Strips are short and of any length. Writing several entries at a time, past the end, spares a branch for
          // each.
          Addition* out = batch.data() + pending;
          for (u32 first = 0; first < count; first += Batch::kSpare, out += Batch::kSpare) {
            for (u32 k = 0; k < Batch::kSpare; ++k) out[k].pair = {strip.row, strip.begin + first + k};
          }
          strip.begin += count;
          if ((pending += count) == Batch::kCapacity) flush();
        }
      });
    }
    flush();
    gather_block(index_.keys(), matrix_.words(), sums_.data(), accumulator_.limbs(), index_.descending(), block);
  }

 private:
  Index index_;
  const ProductMatrix& matrix_;
  const Accumulator& accumulator_;
  WorkCounter& counter_;
  Buffer<Strip> strips_;
  Buffer<u64> sums_;
};

template <class Index>
std::unique_ptr<Merger> make_indexed_merger(Index index, const ProductMatrix& matrix, const Accumulator& accumulator,
                                            WorkCounter& counter) {
  return std::make_unique<IndexedMerger<Index>>(std::move(index), matrix, accumulator, counter);
}

}  // namespace sumset::detail
