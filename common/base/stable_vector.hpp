#pragma once

#include <array>
#include <atomic>
#include <memory>

#include "common/base/words.hpp"

namespace sumset::detail {

/// A list that only grows, and whose elements never move. One thread at a time appends, while any may read.
template <class T>
class StableVector {
 public:
  StableVector() = default;
  StableVector(const StableVector&) = delete;
  StableVector& operator=(const StableVector&) = delete;

  /// The acquire pairs with the release in `push_back`, and hands over the elements and the segments that hold them.
  [[nodiscard]] size_t size() const { return size_.load(std::memory_order_acquire); }

  const T& operator[](size_t index) const {
    const auto [segment, offset] = locate(index);
    return segments_[segment][offset];
  }

  void push_back(T value) {
    const size_t index = size_.load(std::memory_order_relaxed);
    const auto [segment, offset] = locate(index);
    if (offset == 0) segments_[segment] = std::make_unique<T[]>(size_t{1} << (segment + kFirstBits));
    segments_[segment][offset] = std::move(value);
    size_.store(index + 1, std::memory_order_release);
  }

 private:
  static constexpr unsigned kFirstBits = 3;

  /// Each segment is twice as long as the one before.
  static std::pair<size_t, size_t> locate(size_t index) {
    const size_t shifted = index + (size_t{1} << kFirstBits);
    const unsigned top = bit_length(shifted) - 1;
    return {top - kFirstBits, shifted - (size_t{1} << top)};
  }

  std::array<std::unique_ptr<T[]>, 34> segments_;
  std::atomic<size_t> size_ = 0;
};

}  // namespace sumset::detail
