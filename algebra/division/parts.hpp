#pragma once

#include <atomic>

#include "common/execution/placement.hpp"
#include "cpu/division/pending_tree.hpp"

namespace sumset::detail {

/// One interval of a division: what is left of the dividend there.
///
/// Whoever turns `lock` to `kClaimed` owns the rest, and later leaves its own number there. The claim is an acquire and
/// giving it back a release, so each owner sees all that the one before did. A part that is finished stays claimed.
struct Part {
  static constexpr unsigned kClaimed = ~0U;
  static constexpr unsigned kUntouched = kClaimed - 1;

  std::vector<u64> upper;  // empty for no bound
  std::vector<u64> lower;
  TermRange pending;
  /// With the tree method it takes over the pending terms at the first update. Such a part cannot be split.
  std::unique_ptr<PendingTree> tree;
  Numerators remainder;
  std::atomic<unsigned> lock = kUntouched;
  /// The terms of the quotient whose products have been subtracted. Others read it only as a hint, so it is relaxed.
  std::atomic<size_t> rows_done = 0;
  /// A release when a part is split publishes the new one to the threads that walk the list.
  std::atomic<Part*> next = nullptr;

  [[nodiscard]] Interval interval() const {
    return {upper.empty() ? nullptr : upper.data(), lower.empty() ? nullptr : lower.data()};
  }
  [[nodiscard]] Part* following() const { return next.load(std::memory_order_acquire); }

  /// Only a hint, which may be out of date at once.
  [[nodiscard]] unsigned last_owner() const { return lock.load(std::memory_order_relaxed); }
  bool try_claim() {
    return last_owner() != kClaimed && lock.exchange(kClaimed, std::memory_order_acquire) != kClaimed;
  }

  /// Whether a key lies in the interval, and is not its least.
  [[nodiscard]] bool can_split_at(const u64* key) const {
    const AnyKeys key_ops(remainder.layout.words);
    return (upper.empty() || key_ops.less(key, upper.data())) && (lower.empty() || key_ops.less(lower.data(), key));
  }

  /// Hands the keys below `key` to a new part, which follows this one. Nothing happens if there are none.
  void split_at(const u64* key) {
    SUMSET_ASSERT(!tree);
    if (!can_split_at(key)) return;
    auto rest = std::make_unique<Part>();
    rest->upper.assign(key, key + remainder.layout.words);
    rest->lower = std::exchange(lower, rest->upper);
    rest->pending = pending.split_off(key);
    rest->remainder = Numerators(remainder.layout);
    rest->rows_done.store(rows_done.load(std::memory_order_relaxed), std::memory_order_relaxed);
    rest->next.store(following(), std::memory_order_relaxed);
    next.store(rest.release(), std::memory_order_release);
  }
};

/// The parts of a division, from the greatest keys down. None is freed before all are, so a thread may look at any.
class Parts {
 public:
  explicit Parts(const Numerators& dividend) {
    first_.pending = {{std::shared_ptr<const Numerators>(), &dividend}, 0, dividend.size()};
    first_.remainder = Numerators(dividend.layout);
  }
  Parts(const Parts&) = delete;
  Parts& operator=(const Parts&) = delete;
  ~Parts() {
    for (Part* part = first_.following(); part != nullptr;) delete std::exchange(part, part->following());
  }

  Part& first() { return first_; }

 private:
  Part first_;
};

/// The parts that one thread was the last to update. It goes back to those first, since their terms are in its cache
/// and on its memory node.
class PartCache {
 public:
  PartCache(const Placement& placement, unsigned thread) : placement_(placement), thread_(thread) {}

  /// Claims one of `count` parts from `first` on that `has_work`, or returns null. After its own parts a thread prefers
  /// those that no other memory node has touched.
  template <class HasWork>
  Part* claim(Part* first, size_t count, HasWork has_work) {
    std::erase_if(parts_, [&](const Part* part) { return part->last_owner() != thread_; });
    for (Part* const part : parts_) {
      if (has_work(*part) && part->try_claim()) return part;
    }
    for (const bool anywhere : {false, true}) {
      Part* part = first;
      for (size_t k = 0; part != nullptr && k < count; ++k, part = part->following()) {
        if ((anywhere || is_near(part->last_owner())) && has_work(*part) && part->try_claim()) return part;
      }
    }
    return nullptr;
  }

  void release(Part& part) {
    if (std::ranges::count(parts_, &part) == 0) parts_.push_back(&part);
    part.lock.store(thread_, std::memory_order_release);
  }

  [[nodiscard]] const std::vector<Part*>& parts() const { return parts_; }

 private:
  [[nodiscard]] bool is_near(unsigned owner) const {
    return owner >= Part::kUntouched || placement_.numa_node(owner) == placement_.numa_node(thread_);
  }

  const Placement& placement_;
  unsigned thread_;
  std::vector<Part*> parts_;
};

}  // namespace sumset::detail
