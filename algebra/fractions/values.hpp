#pragma once

#include "algebra/fractions/fraction.hpp"

namespace sumset::detail {

/// For each point, the value of each fraction; or nothing at a pole. `points` has the coordinates of one point after
/// another. Modulo a prime all denominators of a batch of points share one inversion.
std::vector<std::vector<std::optional<Number>>> fraction_values(const Call& call, std::span<const Fraction* const> all,
                                                                std::span<const Number> points, size_t count);

}  // namespace sumset::detail
