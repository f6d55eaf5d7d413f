#pragma once

#include <functional>

#include "common/polynomials/queries.hpp"

// Polynomials as sums of their homogeneous parts.
namespace sumset::detail {

/// Calls `take(degree, part)` for each part that is not zero, from the degree `least` up.
void split_by_degree(const PolynomialRing& ring, const Value& f, u64 least,
                     const std::function<void(u64, Value)>& take);

}  // namespace sumset::detail
