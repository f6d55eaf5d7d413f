#pragma once

#include <optional>

#include "common/polynomials/queries.hpp"

// Operations that treat each term on its own.
namespace sumset::detail {

Value derivative_terms(const PolynomialRing& ring, const Value& f, size_t variable);
/// Over Z the result may have a denominator.
Value integral_terms(const PolynomialRing& ring, const Value& f, size_t variable);
/// Over Z the result may have a denominator.
Value convert_terms(const PolynomialRing& from, const Value& f, const PolynomialRing& to);
std::optional<u64> checksum_terms(const PolynomialRing& ring, const Value& f);

}  // namespace sumset::detail
