#pragma once

#include <optional>

#include "common/terms/terms.hpp"

// Operations that treat each term on its own.
namespace sumset::detail {

Terms derivative_terms(const PolynomialRing& ring, const Terms& f, size_t variable);
/// Over Z the result may have a denominator.
Terms integral_terms(const PolynomialRing& ring, const Terms& f, size_t variable);
/// Over Z the result may have a denominator.
Terms convert_terms(const PolynomialRing& from, const Terms& f, const PolynomialRing& to);
std::optional<u64> checksum_terms(const PolynomialRing& ring, const Terms& f);

}  // namespace sumset::detail
