#pragma once

#include "series/jets/operations.hpp"

namespace sumset::detail {

/// The elementary functions of jets. They throw MathError where there is no expansion.
template <class Entry>
class JetFunctions : public JetArithmetic<Entry> {
 public:
  using Terms = JetTerms<Entry>;
  using JetArithmetic<Entry>::JetArithmetic;

  [[nodiscard]] Terms quotient(const Terms& f, const Terms& g) const;
  /// Of an elementary row of the table.
  [[nodiscard]] Terms apply(Elementary function, const Terms& f) const;
  /// Of any other row. Only a Bessel function has an order.
  [[nodiscard]] Terms apply_entire(Elementary function, int order, const Terms& f) const;
  [[nodiscard]] Terms power(const Terms& f, const Rational& exponent) const;
  /// For an exponent that is finite and not whole.
  [[nodiscard]] Terms real_power(const Terms& f, double exponent) const;
  [[nodiscard]] Terms sine(const Terms& f, Terms& cosine) const;
  /// The sum of coefficient k times the k-th power of f without its constant term.
  [[nodiscard]] Terms taylor(const Terms& f, std::span<const Entry> coefficients) const;

 private:
  [[nodiscard]] Terms quotient_by_degrees(const Terms& f, const Terms& g) const;
};

}  // namespace sumset::detail
