#pragma once

#include "common/polynomials/queries.hpp"

namespace sumset::detail {

Value derivative_terms(const PolynomialRing& ring, const Value& f, size_t variable);
/// Over Z the result may have a denominator.
Value integral_terms(const PolynomialRing& ring, const Value& f, size_t variable);

}  // namespace sumset::detail
