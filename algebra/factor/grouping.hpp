#pragma once

#include "algebra/factor/slices.hpp"

namespace sumset::detail {

/// Modulo a prime an image mostly has more factors than the core. This multiplies together those that belong to one
/// factor of the core, and puts the longest last. A product may lack some, but never spans two factors of the core; so
/// a single product proves it irreducible. Greater efforts leave fewer products too short, and -1 does next to nothing.
std::vector<DensePolynomial> group_image_factors(const ScaledCore& f, const Binomials& binomials,
                                                 std::vector<DensePolynomial> factors, int effort);

}  // namespace sumset::detail
