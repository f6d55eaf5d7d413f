#pragma once

#include <optional>

#include "common/base/words.hpp"

// The shapes of dense arrays, which the planner and the engines share.

namespace sumset::detail {

/// Consecutive cells of a grid, which differ in the last coordinate alone.
struct GridRow {
  u32 start;
  u32 length;
};

/// A transform halves its blocks until they are leaves, and multiplies those by the schoolbook method.
constexpr size_t kLongestLeaf = 512;

/// A transform's length is its leaf times a power of two.
struct TransformShape {
  size_t length;
  size_t leaf;
  /// In levels of the transform, over its whole length.
  double work;
};

/// The cheapest shape of at least that length; empty if the primes have no such roots.
std::optional<TransformShape> choose_transform(double least_length);

}  // namespace sumset::detail
