#pragma once

#include <sumset/quad.hpp>
#include <sumset/rational.hpp>

#include "common/base/words.hpp"

namespace sumset::detail {

/// A scalar of any ring, for code outside the hot loops. Exact rings use `exact`, residues as an integer from 0 to
/// M - 1. Doubles use `real`, and complex numbers `imag` too. The members that a ring does not use are all zero bits.
struct Number {
  Rational exact;
  double real = 0;
  double imag = 0;
  Quad quad{};

  [[nodiscard]] bool is_zero() const {
    return exact.sign() == 0 && real == 0 && imag == 0 && quad.bits() == Quad::Bits{};
  }
  [[nodiscard]] bool is_one() const {
    return (real == 1 && imag == 0) || (exact.numerator() == 1 && exact.denominator() == 1) ||
           quad.bits() == Quad::Bits{0, u64{0x3fff} << 48};
  }
};

/// The word that a residue holds.
inline u64 residue_of(const Number& a) { return a.exact.sign() == 0 ? 0 : a.exact.numerator().limbs()[0]; }

}  // namespace sumset::detail
