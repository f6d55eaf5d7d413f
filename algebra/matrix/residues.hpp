#pragma once

#include "cpu/rows/rows.hpp"
#include "univariate/polynomial.hpp"

// Dense matrices over a finite field.
namespace sumset::detail {

/// Takes n rows [a | b] with a square. Returns the determinant of a, and unless that is zero leaves the x with a x = b
/// in the place of b.
u64 solve_densely(const FiniteField& field, PaddedRows& rows, size_t n);

/// Of a square matrix.
DensePolynomial characteristic_polynomial(const FiniteField& field, const PaddedRows& a);

}  // namespace sumset::detail
