#pragma once

#include <array>
#include <atomic>
#include <memory>
#include <mutex>

#include "common/base/segments.hpp"
#include "common/terms/flat_parts.hpp"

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
  /// Published terms as the merges take them. Each is converted from its Integer once, however often it is asked for.
  FlatParts flat(size_t begin, size_t end);
  /// All terms, once no other thread is at work.
  Numerators finish();

 private:
  bool convert(size_t end, size_t room);
  void append_to(Numerators& terms, size_t begin, size_t end) const;
  [[nodiscard]] Numerators copy_mixed(size_t begin, size_t end) const;

  Layout layout_;
  std::array<Buffer<u64>, SegmentPlace::kMostSegments> keys_;
  std::array<std::unique_ptr<Integer[]>, SegmentPlace::kMostSegments> coefficients_;
  size_t size_ = 0;
  alignas(64) std::atomic<size_t> published_ = 0;

  std::mutex converting_;  // guards the rest
  /// The first terms in flat form. Its arrays never move: when they are too short or too narrow, a new copy takes their
  /// place, and readers keep the old one alive.
  std::shared_ptr<Numerators> converted_;
  size_t room_ = 0;
  size_t needed_limbs_ = 0;
  bool mixed_ = false;  // the widths differ too much for one array
};

}  // namespace sumset::detail
