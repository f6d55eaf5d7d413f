#include "cpu/engines/sdmp_group.hpp"

#include <numeric>

#include "common/execution/topology.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {

size_t SdmpGroup::choose_batch(const Product& product, u64 expected_terms, unsigned threads, size_t cache_bytes) {
  constexpr double kProductsPerBatch = 1 << 15;
  const size_t bytes_per_term = sizeof(u64) * (product.layout().words + product.sum_limbs());
  const size_t ring_bytes = std::min(cache_bytes != 0 ? cache_bytes / threads : ~size_t{0}, private_cache_bytes()) / 4;
  const double products_per_term =
      static_cast<double>(product.matrix().count()) / static_cast<double>(expected_terms + 1) / threads;
  const auto in_time = static_cast<size_t>(kProductsPerBatch / std::max(products_per_term, 1.0));
  return std::max<size_t>(std::min(ring_bytes / kSlots / bytes_per_term, in_time), 8);
}

SdmpGroup::SdmpGroup(const Product& product, unsigned threads, size_t batch_terms, std::function<void()> merged)
    : product_(product), batch_terms_(batch_terms), merged_(std::move(merged)), rings_(threads) {
  fronts_.reserve(threads);
  missing_.reserve(threads);
}

void SdmpGroup::merge(unsigned rank, HeapMerger& heap, Interval interval) {
  Ring& ring = rings_[rank];
  heap.start(interval, rank, rings_.size());
  for (bool more = true; more;) {
    const size_t filled = ring.filled.load(std::memory_order_relaxed);  // only this thread writes it
    room_.wait([&] { return filled - ring.emptied.load(std::memory_order_acquire) < kSlots; });
    Batch& batch = ring.slots[filled % kSlots];
    batch.terms.clear();
    more = heap.resume(batch.terms, batch_terms_);
    batch.last = !more;
    ring.filled.store(filled + 1, std::memory_order_release);
    offer_merge();
  }
}

// Whoever raises the count from zero holds the lock, and merges until no offer has come in meanwhile. A thread that
// does not get the lock can therefore go on at once: its batch will not be overlooked. Acquire and release on the count
// pass the merge's state from one holder to the next.
void SdmpGroup::offer_merge() {
  if (offers_.fetch_add(1, std::memory_order_acq_rel) != 0) return;
  for (size_t seen = 1; seen != 0; seen = offers_.fetch_sub(seen, std::memory_order_acq_rel) - seen) merge_rings();
}

void SdmpGroup::merge_rings() {
  if (fronts_.empty() && missing_.empty()) {  // a new interval
    missing_.resize(rings_.size());
    std::iota(missing_.begin(), missing_.end(), 0);
  }
  while (refill_fronts() && !fronts_.empty()) {
    poll_stop();
    with_keys(product_.layout().words, [&](auto key_ops) { merge_fronts(key_ops); });
    if (merged_) merged_();
  }
}

/// Nothing can be merged while an open ring is empty, since its next key might be the greatest.
bool SdmpGroup::refill_fronts() {
  const AnyKeys key_ops(product_.layout().words);
  while (!missing_.empty()) {
    const size_t index = missing_.back();
    Ring& ring = rings_[index];
    const size_t emptied = ring.emptied.load(std::memory_order_relaxed);
    if (ring.filled.load(std::memory_order_acquire) == emptied) return false;
    missing_.pop_back();
    const Block& terms = ring.slots[emptied % kSlots].terms;
    if (terms.keys.empty()) {
      retire(index);
      continue;
    }
    const auto place = std::partition_point(fronts_.begin(), fronts_.end(),
                                            [&](const Front& f) { return key_ops.less(f.key, terms.keys.data()); });
    fronts_.insert(place, {terms.keys.begin(), terms.keys.end(), terms.sums.data(), index});
  }
  return true;
}

void SdmpGroup::retire(size_t index) {
  Ring& ring = rings_[index];
  const size_t emptied = ring.emptied.load(std::memory_order_relaxed);
  if (!ring.slots[emptied % kSlots].last) missing_.push_back(index);
  ring.emptied.store(emptied + 1, std::memory_order_release);
  room_.raise();
}

// A group is a few threads, so a sorted array serves as the global heap. It runs until a batch is used up.
template <class K>
void SdmpGroup::merge_fronts(K key_ops) {
  const size_t limbs = product_.sum_limbs();
  const WordFormat format = product_.arithmetic().format;
  while (missing_.empty() && !fronts_.empty()) {
    u64* const key = output_.keys.extend(key_ops.words());
    u64* const sum = output_.sums.extend(limbs);
    key_ops.copy(key, fronts_.back().key);
    for (bool first = true; !fronts_.empty() && key_ops.equal(fronts_.back().key, key); first = false) {
      Front front = fronts_.back();
      if (first) {
        for (size_t k = 0; k < limbs; ++k) sum[k] = front.sum[k];
      } else {
        add_sum(format, sum, front.sum, limbs);
      }
      front.sum += limbs;
      if ((front.key += key_ops.words()) == front.end) {
        fronts_.pop_back();
        retire(front.ring);
        continue;
      }
      size_t place = fronts_.size() - 1;
      for (; place != 0 && key_ops.less(front.key, fronts_[place - 1].key); --place)
        fronts_[place] = fronts_[place - 1];
      fronts_[place] = front;
    }
  }
}

}  // namespace sumset::detail
