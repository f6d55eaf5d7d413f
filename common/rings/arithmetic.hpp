#pragma once

#include <sumset/fwd.hpp>
#include <sumset/rational.hpp>

#include "common/numbers/residues.hpp"

namespace sumset::detail {

/// A scalar of any domain. Doubles use `real`; the others use `exact`, residues as an integer from 0 to M - 1.
struct Number {
  Rational exact;
  double real = 0;

  [[nodiscard]] bool is_zero() const { return exact.sign() == 0 && real == 0; }
  [[nodiscard]] bool is_one() const { return real == 1 || (exact.numerator() == 1 && exact.denominator() == 1); }
};

/// Scalar arithmetic in a domain chosen at run time, so that code outside the hot loops is written once.
/// Z computes as Q does; whoever hands out a result checks that it is whole.
class Arithmetic {
 public:
  explicit Arithmetic(Domain domain, u64 modulus = 0)
      : domain_(domain),
        residues_(domain == Domain::modular ? modulus : 1),
        composite_(modular() && !is_prime(residues_)) {}

  [[nodiscard]] Domain domain() const { return domain_; }
  [[nodiscard]] bool real() const { return domain_ == Domain::real; }
  [[nodiscard]] bool modular() const { return domain_ == Domain::modular; }
  [[nodiscard]] const Residues& residues() const { return residues_; }

  [[nodiscard]] bool has_zero_divisors() const { return composite_; }

  [[nodiscard]] Number from(Rational value) const;
  [[nodiscard]] Number one() const { return real() ? Number{{}, 1} : Number{1}; }
  [[nodiscard]] Number negate(Number a) const;
  [[nodiscard]] Number add(const Number& a, const Number& b) const;
  [[nodiscard]] Number multiply(const Number& a, const Number& b) const;
  [[nodiscard]] Number divide(const Number& a, const Number& b) const;
  [[nodiscard]] Number power(const Number& base, i64 exponent) const;
  /// For an exponent beyond a word. Throws ResourceError unless the base is 0, 1, -1 or a residue.
  [[nodiscard]] Number huge_power(const Number& base, const Integer& exponent) const;

 private:
  Domain domain_;
  Residues residues_;
  bool composite_;
};

/// The word that a residue `Number` holds.
inline u64 residue_of(const Number& a) { return a.exact.sign() == 0 ? 0 : a.exact.numerator().limbs()[0]; }

/// Infinities and NaNs would print as text that does not read back, so no polynomial holds one.
[[noreturn]] void throw_double_overflow();

}  // namespace sumset::detail
