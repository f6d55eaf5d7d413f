#include "algebra/evaluate.hpp"

#include <cmath>
#include <map>

#include "algebra/evaluate_exact.hpp"
#include "algebra/power_tables.hpp"
#include "common/polynomials/exponents.hpp"
#include "common/polynomials/laurent.hpp"

namespace sumset::detail {

namespace {

/// Floats go term by term, since what stands above the line may overflow although no term does.
Number evaluate_laurent_floats(const PolynomialRing& ring, const Value& f, std::span<const Number> point) {
  return with_floating(ring.arithmetic.format, [&]<class S>(S sum) {
    std::vector<std::map<u64, S>> powers(ring.size());
    SignedExponents reader(ring, f);
    for (size_t i = 0; i < f.size(); ++i) {
      S term = load_scalar<S>(f.coefficients.at(i));
      const auto exponents = reader(i);
      for (size_t v = 0; v < exponents.size(); ++v) {
        if (exponents[v] == 0) continue;
        const auto [power, fresh] = powers[v].try_emplace(exponents[v]);
        if (fresh) power->second = scalar_of<S>(ring.arithmetic.power(point[v], static_cast<i64>(exponents[v])));
        term = times(term, power->second);
      }
      sum += term;
    }
    return number_of(sum);
  });
}

}  // namespace

Number evaluate_terms(const PolynomialRing& ring, const Value& f, std::span<const Number> point) {
  const Arithmetic& k = ring.arithmetic;
  if (f.is_shifted() && !k.exact) return evaluate_laurent_floats(ring, f, point);
  Number value;
  if (k.grows()) {
    value.exact = evaluate_exactly(ring, f, point);
  } else {
    PowerTables(ring, f).evaluate(point, {&value, 1});
  }
  for (size_t v = 0; v < f.shift.size(); ++v) {
    if (f.shift[v] != 0) value = k.multiply(value, k.power(point[v], -static_cast<i64>(f.shift[v])));
  }
  return value;
}

double evaluate_at_doubles(const PolynomialRing& ring, const Value& f, std::span<const double> point) {
  constexpr double kMostCancellation = 0x1p16;
  constexpr double kDoubleRange = 1000;  // in bits, with a margin
  constexpr double kMostExactBits = 0x1p26;
  const PolynomialRing reals(ring.variables, ring.order, double_arithmetic(), ring.laurent);
  std::vector<u64> degrees = partial_degrees(ring, f);
  for (size_t v = 0; v < f.shift.size(); ++v) degrees[v] += f.shift[v];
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
  return reals.arithmetic.from(evaluate_terms(ring, f, signed_point).exact).real;
}

}  // namespace sumset::detail
