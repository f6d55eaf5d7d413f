#pragma once

#include "algebra/fractions/denominator.hpp"

namespace sumset::detail {

/// A rational function in lowest terms. The numerator has no shift, but over Z too it may have a number under it. Zero
/// has no denominator.
struct Fraction {
  [[nodiscard]] Fraction clone() const { return {numerator.clone(), denominator}; }

  Value numerator;
  Denominator denominator{};
};

/// Their arithmetic. No gcd is taken of a whole result: only the few atoms that can cancel are tried (Henrici, 1956).
class Fractions : public Steps {
 public:
  using Steps::Steps;

  /// Of a polynomial, which may have negative exponents.
  [[nodiscard]] Fraction of(Value f) const;
  [[nodiscard]] Fraction negative(const Fraction& f) const { return {negate_terms(ring, f.numerator), f.denominator}; }
  [[nodiscard]] Fraction add(const Fraction& f, const Fraction& g, bool subtract = false) const;
  /// Those with equal denominators first, and then the rest in pairs.
  [[nodiscard]] Fraction sum(std::vector<Fraction> summands) const;
  [[nodiscard]] Fraction multiply(const Fraction& f, const Fraction& g) const;
  /// A negative exponent throws DivisionByZero for zero.
  [[nodiscard]] Fraction raise(const Fraction& f, i64 exponent) const;
  [[nodiscard]] Fraction derivative(const Fraction& f, size_t variable) const;
  /// There is a value for each variable; a null one leaves it as it is.
  [[nodiscard]] Fraction substitute(const Fraction& f, std::span<const Fraction* const> values) const;
  [[nodiscard]] Number value_at(const Fraction& f, std::span<const Number> point) const;
  /// `whole` takes the report and the progress.
  [[nodiscard]] Fraction determinant(const Call& whole, const std::vector<std::vector<const Fraction*>>& rows) const;

  /// The two polynomials that users see.
  [[nodiscard]] static Value above_line(const Fraction& f);
  [[nodiscard]] Value below_line(const Fraction& f) const;

 private:
  [[nodiscard]] Fraction substitute(const Value& f, std::span<const Fraction* const> values) const;
};

}  // namespace sumset::detail
