#pragma once

#include "algebra/fractions/fraction.hpp"

namespace sumset::detail {

/// For polynomials in one variable whose coefficients are fractions in the others: their monic gcd, and the multipliers
/// of the least degrees that make it of f and g. All three are zero if both operands are.
std::array<Fraction, 3> extended_gcd_in(const Fractions& fractions, const Value& f, const Value& g, size_t variable);

/// The inverse of f modulo a g that is coprime to it.
Fraction inverse_modulo(const Fractions& fractions, const Value& f, const Value& g, size_t variable);

}  // namespace sumset::detail
