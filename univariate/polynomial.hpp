#pragma once

#include "common/base/buffer.hpp"
#include "common/modular/finite_field.hpp"

// Polynomials and series in one variable, as plain arrays from the constant term up. A residue lies from 0 to M - 1.
// There are no keys, no plan and no search for structure.
namespace sumset::detail {

/// The last coefficient of a polynomial is not zero, so zero itself is empty. A series may end in zeros.
using DensePolynomial = Buffer<u64>;
using DenseView = std::span<const u64>;

inline DenseView trimmed(DenseView f) {
  while (!f.empty() && f.back() == 0) f = f.first(f.size() - 1);
  return f;
}
inline void trim_zeros(DensePolynomial& f) { f.resize(trimmed(f).size()); }

inline void scale(const FiniteField& field, std::span<u64> f, u64 factor) {
  if (factor == 1) return;
  for (u64& c : f) c = field.multiply(c, factor);
}
/// Of a polynomial that is not zero.
inline void make_monic(const FiniteField& field, DensePolynomial& f) {
  if (f.size() == 1) f[0] = 1;
  scale(field, f, field.inverse(f[f.size() - 1]));
}

inline DensePolynomial derivative(const FiniteField& field, DenseView f) {
  DensePolynomial slope(f.subspan(!f.empty()));
  u64 exponent = 0;
  for (u64& c : slope) c = field.multiply(c, exponent = field.add(exponent, 1));
  trim_zeros(slope);
  return slope;
}

}  // namespace sumset::detail
