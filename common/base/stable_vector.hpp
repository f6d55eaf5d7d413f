#pragma once

#include <array>
#include <atomic>
#include <memory>

#include "common/base/segments.hpp"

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
    const SegmentPlace at(index);
    return segments_[at.segment][at.offset];
  }

  void push_back(T value) {
    const size_t index = size_.load(std::memory_order_relaxed);
    const SegmentPlace at(index);
    if (at.offset == 0) segments_[at.segment] = std::make_unique<T[]>(at.length);
    segments_[at.segment][at.offset] = std::move(value);
    size_.store(index + 1, std::memory_order_release);
  }

 private:
  std::array<std::unique_ptr<T[]>, SegmentPlace::kMostSegments> segments_;
  std::atomic<size_t> size_ = 0;
};

}  // namespace sumset::detail
