#pragma once

#include "univariate/polynomial.hpp"

namespace sumset::detail {

/// f(slope x + offset), modulo a prime above the degree of f, which is not zero.
DensePolynomial taylor_shift(const Residues& m, DenseView f, u64 slope, u64 offset);

}  // namespace sumset::detail
