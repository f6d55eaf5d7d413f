#pragma once

#include "algebra/elimination/resultant.hpp"
#include "algebra/fractions/factors.hpp"

namespace sumset::detail {

/// Arithmetic in the base of a polynomial with the variable. No denominator here has that variable.
class PoleBase {
 public:
  /// The pole outlives it.
  PoleBase(const Fractions& fractions, const Value& pole, size_t variable);

  [[nodiscard]] Fraction remainder(const Fraction& f) const;
  /// Of f less a fraction that has the same remainder.
  [[nodiscard]] Fraction quotient(const Fraction& f, const Fraction& rest) const;
  /// From the lowest on, up to `most` of them.
  [[nodiscard]] std::vector<Fraction> digits(Fraction f, size_t most) const;
  /// Divides a number of digits by a power of a polynomial that is coprime to the base. Unless `known` is null, it
  /// splits the new atoms.
  void divide(std::vector<Fraction>& series, const Value& other, u64 exponent, KnownFactors* known = nullptr) const;

 private:
  /// For a linear base. `inverse` is that of the lowest digit.
  void divide_by_high_power(std::vector<Fraction>& series, const std::vector<Fraction>& by, const Fraction& inverse,
                            u64 exponent) const;
  [[nodiscard]] u64 degree_of(const Fraction& f) const {
    return exponent_range(k_.ring, f.numerator, variable_).greatest;
  }

  const Fractions& k_;
  const Value& pole_;
  size_t variable_;
  CoefficientList list_;
  Fraction over_lead_;
};

}  // namespace sumset::detail
