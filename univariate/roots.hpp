#pragma once

#include "common/base/random.hpp"
#include "univariate/polynomial.hpp"

namespace sumset::detail {

/// Writes the roots of a monic polynomial. False unless it has as many as its degree, all distinct.
bool find_roots(const FiniteField& field, DenseView f, Random random, u64* roots);

}  // namespace sumset::detail
