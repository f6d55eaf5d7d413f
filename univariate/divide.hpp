#pragma once

#include "univariate/polynomial.hpp"

// Division of polynomials over a field. No divisor is zero.
namespace sumset::detail {

/// By the schoolbook. The quotient is left above the remainder.
void divide_in_place(const FiniteField& field, std::span<u64> f, DenseView g);

/// By the schoolbook or by Newton's iteration, whichever is faster.
DensePolynomial quotient(const FiniteField& field, DenseView f, DenseView g);
/// The same. It leaves the remainder in f.
DensePolynomial divide(const FiniteField& field, DensePolynomial& f, DenseView g);

}  // namespace sumset::detail
