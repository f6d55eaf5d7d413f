#pragma once

#include "common/polynomials/polynomial_ring.hpp"

// Polynomials whose exponents are all multiples of a stride, which may differ from one variable to the next.
namespace sumset::detail {

/// The gcd of each variable's exponents; 1 for a variable that does not occur.
std::vector<i64> exponent_strides(const PolynomialRing& ring, const Value& f);

/// Multiplies each variable's exponents by its stride, or divides them. Throws InputError unless there is a positive
/// stride for each, and MathError if one does not divide.
Value scale_exponents(const PolynomialRing& ring, const Value& f, const std::vector<i64>& strides, bool divides);

}  // namespace sumset::detail
