#pragma once

#include <array>
#include <deque>
#include <functional>

#include "common/execution/signal.hpp"
#include "cpu/merge/heap.hpp"

namespace sumset::detail {

/// The algorithm of Monagan and Pearce (2009) on one interval. Each thread merges every n-th row with its own heap into
/// its own ring, and whichever thread gets the lock merges the rings.
class SdmpGroup {
 public:
  /// `batch_terms` are handed over at once. `merged` is called under the lock whenever `output()` has grown.
  SdmpGroup(const Product& product, unsigned threads, size_t batch_terms, std::function<void()> merged = {});

  /// Every thread of the group calls this. When all have returned, the interval is merged, and the group is ready for
  /// the next.
  void merge(unsigned rank, HeapMerger& heap, Interval interval);
  Block& output() { return output_; }

  /// A batch long enough to make the hand-over cheap, yet small enough for all rings to stay in the shared cache, and
  /// short enough in time for the threads to stay in step.
  static size_t choose_batch(const Product& product, u64 expected_terms, unsigned threads, size_t cache_bytes);

 private:
  static constexpr size_t kSlots = 8;

  struct Batch {
    Block terms;
    bool last = false;
  };

  /// One producer fills it, and the holder of the lock empties it. Each publishes its count with a release and reads
  /// the other's with an acquire, so a slot's contents pass with it.
  struct Ring {
    std::array<Batch, kSlots> slots;
    alignas(64) std::atomic<size_t> filled = 0;
    alignas(64) std::atomic<size_t> emptied = 0;
  };

  /// What is left of a ring's first batch.
  struct Front {
    const u64* key;
    const u64* end;
    const u64* sum;
    size_t ring;
  };

  void offer_merge();
  void merge_rings();
  bool refill_fronts();
  void retire(size_t ring);
  template <class K>
  void merge_fronts(K key_ops);

  const Product& product_;
  size_t batch_terms_;
  std::function<void()> merged_;
  std::deque<Ring> rings_;
  Signal room_;
  std::atomic<size_t> offers_ = 0;  // the lock; see `offer_merge`

  // The rest belongs to the holder of the lock.
  std::vector<Front> fronts_;    // by ascending key
  std::vector<size_t> missing_;  // the open rings that have no front
  Block output_;
};

}  // namespace sumset::detail
