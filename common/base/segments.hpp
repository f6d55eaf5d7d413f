#pragma once

#include "common/base/words.hpp"

namespace sumset::detail {

/// Where an element lies in a list that grows without moving, by segments that double in length.
struct SegmentPlace {
  static constexpr size_t kFirstLength = 8;
  static constexpr size_t kMostSegments = 40;

  explicit SegmentPlace(size_t index)
      : length(std::bit_floor(index + kFirstLength)),
        segment(std::countr_zero(length / kFirstLength)),
        offset(index + kFirstLength - length) {}

  size_t length;  // of the segment
  size_t segment;
  size_t offset;
};

}  // namespace sumset::detail
