#include "algebra/evaluate.hpp"

#include <cmath>

#include "algebra/evaluate_exact.hpp"
#include "algebra/power_tables.hpp"
#include "common/polynomials/exponents.hpp"

namespace sumset::detail {

Number evaluate_terms(const PolynomialRing& ring, const Value& f, std::span<const Number> point) {
  if (ring.arithmetic.grows()) return {evaluate_exactly(ring, f, point)};
  Number value;
  PowerTables(ring, f).evaluate(point, {&value, 1});
  return value;
}

double evaluate_at_doubles(const PolynomialRing& ring, const Value& f, std::span<const double> point) {
  constexpr double kMostCancellation = 0x1p16;
  constexpr double kDoubleRange = 1000;  // in bits, with a margin
  constexpr double kMostExactBits = 0x1p26;
  const PolynomialRing reals(ring.variables, ring.order, double_arithmetic());
  const std::vector<u64> degrees = partial_degrees(ring, f);
  // How far from one any partial product can be, and how long the exact value is.
  auto range = static_cast<double>(std::max(magnitude_bits(f.coefficients), f.denominator().bits()));
  double exact_bits = 0;
  std::vector<Number> signed_point;
  std::vector<Number> absolute_point;
  for (size_t v = 0; v < point.size(); ++v) {
    const double size = point[v] == 0 ? 0 : std::abs(std::log2(std::abs(point[v])));
    range += size * static_cast<double>(degrees[v]);
    exact_bits += (size + 53) * static_cast<double>(degrees[v]);
    signed_point.push_back({{}, point[v]});
    absolute_point.push_back({{}, std::abs(point[v])});
  }
  const bool exact_is_feasible = exact_bits < kMostExactBits;
  if (!exact_is_feasible || (range < kDoubleRange && f.is_flat())) {
    Value rounded = f.clone();
    reals.arithmetic.from_fractions(rounded);
    const double value = evaluate_terms(reals, rounded, signed_point).real;
    if (!exact_is_feasible) return value;
    for (u64& word : rounded.coefficients.flat) word = Binary64::word(std::abs(Binary64::value(word)));
    if (evaluate_terms(reals, rounded, absolute_point).real <= kMostCancellation * std::abs(value)) return value;
  }
  for (Number& coordinate : signed_point) coordinate = {Rational::from_double(coordinate.real)};
  return reals.arithmetic.from(evaluate_exactly(ring, f, signed_point)).real;
}

}  // namespace sumset::detail
