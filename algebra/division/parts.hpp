#pragma once

#include <atomic>

#include "cpu/division/division.hpp"

namespace sumset::detail {

/// One interval of a division: what is left of the dividend there.
///
/// Whoever turns `claimed` from false to true owns the rest. The claim is an acquire and giving it back a release, so
/// each owner sees all that the one before did. A part that is finished stays claimed.
struct Part {
  std::vector<u64> upper;  // empty for no bound
  std::vector<u64> lower;
  TermRange pending;
  Numerators remainder;
  std::atomic<bool> claimed = false;
  /// The terms of the quotient whose products have been subtracted. Others read it only as a hint, so it is relaxed.
  std::atomic<size_t> rows_done = 0;
  /// A release when a part is split publishes the new one to the threads that walk the list.
  std::atomic<Part*> next = nullptr;

  [[nodiscard]] Interval interval() const {
    return {upper.empty() ? nullptr : upper.data(), lower.empty() ? nullptr : lower.data()};
  }
  [[nodiscard]] Part* following() const { return next.load(std::memory_order_acquire); }

  bool try_claim() {
    bool expected = false;
    return !claimed.load(std::memory_order_relaxed) &&
           claimed.compare_exchange_strong(expected, true, std::memory_order_acquire, std::memory_order_relaxed);
  }
  void release() { claimed.store(false, std::memory_order_release); }

  /// Whether a key lies in the interval, and is not its least.
  [[nodiscard]] bool can_split_at(const u64* key) const {
    const AnyKeys key_ops(remainder.layout.words);
    return (upper.empty() || key_ops.less(key, upper.data())) && (lower.empty() || key_ops.less(lower.data(), key));
  }

  /// Hands the keys below `key` to a new part, which follows this one. Nothing happens if there are none.
  void split_at(const u64* key) {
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

}  // namespace sumset::detail
