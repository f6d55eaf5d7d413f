#pragma once

#include <algorithm>
#include <optional>

#include "common/base/words.hpp"

// The shapes of dense arrays, which the planner and the engines share.

namespace sumset::detail {

/// Consecutive cells of a grid, which differ in the last coordinate alone.
struct GridRow {
  u32 start;
  u32 length;
};

/// A transform halves its blocks until they are leaves, and multiplies those by the schoolbook method. Long leaves are
/// slow, and serve only where the primes have too few roots for the usual ones.
constexpr size_t kUsualLeaf = 8;
constexpr size_t kLongestLeaf = 512;

/// The order of the roots of unity for a transform of so many elements. Half of them make a table of whole vectors.
constexpr size_t root_order_for(size_t elements) { return std::max<size_t>(std::bit_ceil(elements), 16); }

/// A transform works on any number of rows, whose length is a power of two.
struct TransformShape {
  size_t rows;
  size_t row_length;
  size_t leaf;

  [[nodiscard]] size_t length() const { return rows * row_length; }
  [[nodiscard]] size_t leaves() const { return std::bit_ceil(rows) * (row_length / leaf); }
  [[nodiscard]] size_t root_order() const { return root_order_for(leaves()); }
};

/// The cheapest shape of at least that length; empty if the primes have no such roots.
std::optional<TransformShape> choose_transform(double least_length);

}  // namespace sumset::detail
