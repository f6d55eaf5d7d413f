#pragma once

#include "common/base/words.hpp"

namespace sumset::detail::gpu {

/// Some numbers for each of many members, such as the coordinates of points or the coefficients of jets.
struct Strided {
  /// So many members may lie together, with all their numbers.
  static constexpr u64 kTile = 16;

  [[nodiscard]] constexpr double& at(u64 member, u64 index) const {
    return data[static_cast<i64>(member / kTile) * tile_step + static_cast<i64>(member % kTile) * member_step +
                static_cast<i64>(index) * index_step];
  }
  /// If there are tiles, this is right only up to the end of the member's, unless it is the first in that.
  [[nodiscard]] constexpr Strided from(u64 member, u64 index = 0) const {
    return {&at(member, index), member_step, index_step, tile_step};
  }

  double* data;
  i64 member_step;
  i64 index_step;
  i64 tile_step = static_cast<i64>(kTile) * member_step;
};

}  // namespace sumset::detail::gpu
