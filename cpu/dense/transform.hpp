#pragma once

#include "cpu/dense/images.hpp"

// Products in one variable by a number-theoretic transform.
namespace sumset::detail {

/// Writes one of the factors modulo a prime, over the transform's whole length.
using FactorWriter = std::function<void(const Prime&, size_t factor, u64* image, Team&)>;

/// The product of two factors or the square of one, modulo enough primes for coefficients of `sum_bits`.
Images multiply_by_transform(size_t factors, size_t sum_bits, const TransformShape& shape, Team& team,
                             const FactorWriter& write);

}  // namespace sumset::detail
