#pragma once

#include "common/polynomials/polynomial_ring.hpp"

// The value of a polynomial at points, which have one coordinate for each variable.

namespace sumset::detail {

Number evaluate_terms(const PolynomialRing& ring, const Value& f, std::span<const Number> point);

/// A polynomial over Z or Q at a point of finite doubles. The sum is formed in doubles, and again exactly if so much
/// has cancelled that fewer than about ten digits might be right.
double evaluate_at_doubles(const PolynomialRing& ring, const Value& f, std::span<const double> point);

}  // namespace sumset::detail
