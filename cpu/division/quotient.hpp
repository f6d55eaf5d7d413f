#pragma once

#include <array>
#include <atomic>
#include <memory>

#include "common/terms/terms.hpp"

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
    const auto [segment, offset] = locate(index);
    return keys_[segment].data() + offset * layout_.words;
  }
  [[nodiscard]] const Integer& coefficient(size_t index) const {
    const auto [segment, offset] = locate(index);
    return coefficients_[segment][offset];
  }
  [[nodiscard]] Terms copy(size_t begin, size_t end) const;

 private:
  static constexpr unsigned kFirstBits = 4;

  /// Each segment is twice as long as the one before.
  static std::pair<size_t, size_t> locate(size_t index) {
    const size_t shifted = index + (size_t{1} << kFirstBits);
    const unsigned top = bit_length(shifted) - 1;
    return {top - kFirstBits, shifted - (size_t{1} << top)};
  }

  Layout layout_;
  std::array<Buffer<u64>, 40> keys_;
  std::array<std::unique_ptr<Integer[]>, 40> coefficients_;
  size_t size_ = 0;
  alignas(64) std::atomic<size_t> published_ = 0;
};

}  // namespace sumset::detail
