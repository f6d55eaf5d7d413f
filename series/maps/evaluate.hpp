#pragma once

#include "algebra/monomial_tree.hpp"

// The values of a map's components at points.

namespace sumset::detail {

/// So many points of doubles go through the tree side by side, in vectors.
constexpr size_t kPointsAtOnce = 16;

/// Appends the values at each of up to `kPointsAtOnce` points to its own list in `values`.
void evaluate_doubles(const MapTree& map, size_t components, std::span<const std::vector<double>> points,
                      std::vector<double>* values);

}  // namespace sumset::detail
