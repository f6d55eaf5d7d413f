#pragma once

#include "cpu/dense/images.hpp"

// Products in one variable by a number-theoretic transform.
namespace sumset::detail {

/// A transform's length is its leaf times a power of two.
struct TransformShape {
  size_t length;
  size_t leaf;
  /// In levels of the transform, over its whole length.
  double work;
};

/// The cheapest shape of at least that length; empty if the primes have no such roots.
std::optional<TransformShape> choose_transform(double least_length);

/// Writes one of the factors modulo a prime, over the transform's whole length.
using FactorWriter = std::function<void(const Prime&, size_t factor, u64* image, Team&)>;

/// The product of two factors or the square of one, modulo enough primes for coefficients of `sum_bits`.
Images multiply_by_transform(size_t factors, size_t sum_bits, const TransformShape& shape, Team& team,
                             const FactorWriter& write);

}  // namespace sumset::detail
