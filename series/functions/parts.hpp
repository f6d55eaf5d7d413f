#pragma once

#include <functional>

#include "common/terms/terms.hpp"

// Polynomials as sums of their homogeneous parts.
namespace sumset::detail {

/// Calls `take(degree, part)` for each part that is not zero, from the degree `least` up.
void split_by_degree(const PolynomialRing& ring, const Terms& f, u64 least,
                     const std::function<void(u64, Terms)>& take);

/// The sum of polynomials that have no monomial in common.
Terms join_disjoint(const PolynomialRing& ring, std::span<const Terms* const> parts);

Number constant_term(const PolynomialRing& ring, const Terms& f);

}  // namespace sumset::detail
