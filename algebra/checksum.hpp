#pragma once

#include "common/polynomials/queries.hpp"

namespace sumset::detail {

/// The value at a fixed point, modulo a prime or the ring's modulus. Empty if there is none, as for doubles.
std::optional<u64> checksum_terms(const PolynomialRing& ring, const Value& f);

}  // namespace sumset::detail
