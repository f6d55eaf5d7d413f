#pragma once

#include "common/product/product.hpp"

// Refusals of results that cannot fit, before any work on them. Terms may cancel, so an estimate is not enough.
namespace sumset::detail {

/// Computes some coefficients of the product, and throws ResourceError if too many of them are not zero.
void require_room_for_product(const Product& product, size_t memory);

/// For a power that has at least three factors, of a base of several terms whose exponents have that affine rank.
void require_room_for_power(const PolynomialRing& ring, const Value& f, i64 exponent, size_t rank, size_t memory);

/// For a function of `f` whose Taylor series does not end.
void require_room_for_series(const Cutoff& cutoff, const Value& f, size_t memory);

}  // namespace sumset::detail
