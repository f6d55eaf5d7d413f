#pragma once

#include "univariate/polynomial.hpp"

// Gcds and resultants of polynomials over a field. Each enters `Method::euclid` or `Method::half_gcd` in the trace.
namespace sumset::detail {

/// Monic, or zero if both are.
DensePolynomial gcd(const FiniteField& field, DensePolynomial f, DensePolynomial g);

/// The monic gcd is `first` f + `second` g, with the least degrees that can do that.
struct Bezout {
  DensePolynomial gcd;
  DensePolynomial first;
  DensePolynomial second;
};
/// Of polynomials that are not both zero.
Bezout extended_gcd(const FiniteField& field, DensePolynomial f, DensePolynomial g);

/// Of polynomials that are not zero.
u64 resultant(const FiniteField& field, DensePolynomial f, DensePolynomial g);

/// Whether a polynomial that is not constant has no repeated factor.
bool is_squarefree(const FiniteField& field, DenseView f);

/// The least size of the shorter polynomial from which the half-gcd is faster than Euclid's algorithm.
size_t least_half_gcd_size(const FiniteField& field);

}  // namespace sumset::detail
