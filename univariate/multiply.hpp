#pragma once

#include "univariate/polynomial.hpp"

// Products modulo a word, which need not be prime.
namespace sumset::detail {

/// Writes the coefficients of a b from `from` up to `to`.
///
/// A transform that is shorter than the product adds its highest terms to its lowest. That does no harm below `from`,
/// so the middle of a product costs less than the whole.
void multiply_arrays(const Residues& m, u64* out, DenseView a, DenseView b, size_t from, size_t to);

/// The whole product of two polynomials that are not zero, in any field.
DensePolynomial multiply(const FiniteField& field, DenseView a, DenseView b);

/// Writes the first `count` coefficients of a / b one by one, each from up to `b.size()` products. The constant term of
/// b has an inverse.
void divide_arrays(const Residues& m, u64* out, DenseView a, DenseView b, size_t count);

}  // namespace sumset::detail
