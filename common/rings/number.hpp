#pragma once

#include <sumset/rational.hpp>

#include "common/base/words.hpp"

namespace sumset::detail {

/// A scalar of any ring, for code outside the hot loops. Exact rings use `exact`, residues as an integer from 0 to
/// M - 1. Doubles use `real`. The member that a ring does not use is zero.
struct Number {
  Rational exact;
  double real = 0;

  [[nodiscard]] bool is_zero() const { return exact.sign() == 0 && real == 0; }
  [[nodiscard]] bool is_one() const { return real == 1 || (exact.numerator() == 1 && exact.denominator() == 1); }
};

/// The word that a residue holds.
inline u64 residue_of(const Number& a) { return a.exact.sign() == 0 ? 0 : a.exact.numerator().limbs()[0]; }

}  // namespace sumset::detail
