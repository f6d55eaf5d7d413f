#pragma once

#include <array>
#include <atomic>
#include <memory>

#include "common/base/segments.hpp"
#include "common/polynomials/queries.hpp"

namespace sumset::detail {

/// The quotient so far. One thread at a time appends, while others read what is published; no term ever moves.
class Quotient {
 public:
  explicit Quotient(const Layout& layout) : layout_(layout) {}

  /// For the thread that appends.
  [[nodiscard]] size_t size() const { return size_; }
  void append(const u64* key, Integer coefficient);
  /// The release pairs with the acquire in `published`, and hands over the terms and the segments that hold them.
  void publish() { published_.store(size_, std::memory_order_release); }

  [[nodiscard]] size_t published() const { return published_.load(std::memory_order_acquire); }
  [[nodiscard]] const u64* key(size_t index) const {
    const SegmentPlace at(index);
    return keys_[at.segment].data() + at.offset * layout_.words;
  }
  [[nodiscard]] const Integer& coefficient(size_t index) const {
    const SegmentPlace at(index);
    return coefficients_[at.segment][at.offset];
  }
  [[nodiscard]] Numerators copy(size_t begin, size_t end) const;

 private:
  Layout layout_;
  std::array<Buffer<u64>, SegmentPlace::kMostSegments> keys_;
  std::array<std::unique_ptr<Integer[]>, SegmentPlace::kMostSegments> coefficients_;
  size_t size_ = 0;
  alignas(64) std::atomic<size_t> published_ = 0;
};

}  // namespace sumset::detail
