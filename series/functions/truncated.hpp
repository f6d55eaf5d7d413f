#pragma once

#include "algebra/product.hpp"
#include "series/functions/recipe.hpp"

// Functions of polynomials under a truncation. They throw MathError unless it makes the series finite.
namespace sumset::detail {

Terms apply_function(const Call& call, Elementary function, const Terms& f, const Rational& exponent = {});
Terms divide_by_unit(const Call& call, const Terms& f, const Terms& g);

/// For a message on a quotient or negative power that is no polynomial: that a truncation would help, if it would.
std::string series_advice(const PolynomialRing& ring, const Terms& divisor);

/// Whether these two would go by Newton's iteration, which beats any recurrence for long series in one variable.
/// No function stands for the quotient.
bool prefers_newton(const PolynomialRing& ring, std::optional<Elementary> function, u64 degree);

}  // namespace sumset::detail
