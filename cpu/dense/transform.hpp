#pragma once

#include "cpu/dense/images.hpp"

// Products in one variable by a number-theoretic transform.
namespace sumset::detail {

/// Writes `size` words of one of the factors modulo a prime.
using FactorWriter = std::function<void(const Prime&, size_t factor, u64* image, size_t size)>;

/// The product of two factors or the square of one, modulo each prime. If the number of rows is a power of two,
/// a product that is longer than the shape wraps around.
///
/// The array is cut into rows. A truncated transform down the columns turns each row into a residue of its own. Then
/// one row after another is transformed, multiplied and transformed back while it is in the cache, and at last the
/// columns are. So the time grows smoothly with the length, and the array passes through memory three times.
Images multiply_by_transform(std::span<const size_t> lengths, std::vector<Prime> primes, const TransformShape& shape,
                             const FactorWriter& write, const Execution& execution);

}  // namespace sumset::detail
