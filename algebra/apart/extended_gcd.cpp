#include "algebra/apart/extended_gcd.hpp"

#include "algebra/elimination/resultant.hpp"
#include "algebra/univariate/line.hpp"
#include "univariate/gcd.hpp"

namespace sumset::detail {
namespace {

/// `multiplier` times f is a gcd, modulo g.
struct HalfBezout {
  Value gcd;
  Value multiplier;
  /// One over the gcd's leading coefficient.
  Fraction scale;
};

HalfBezout half_bezout(const Fractions& fractions, const Value& f, const Value& g, size_t variable) {
  const Call& call = fractions.call;
  const std::optional<Residues>& m = call.ring.arithmetic.residues;
  if (m && !f.is_shifted() && !g.is_shifted() && sole_variable(call.ring, f, g) == variable) {
    const Line line(call, variable, f, g);
    line.require_room(std::max(line.place(f), line.place(g)), 60, "this gcd");
    const Bezout all = extended_gcd(FiniteField(*m), line.modulo(*m, f), line.modulo(*m, g));
    return {line.terms(*m, all.gcd), line.terms(*m, all.first), {fractions.one()}};
  }
  enter_method(Method::subresultants);
  Multipliers multipliers{variable, fractions.one(), zero_terms(call.ring)};
  CoefficientList last = coefficient_list(call, f, variable);
  CoefficientList other = coefficient_list(call, g, variable);
  if (g.empty()) {
    multipliers.of_g = fractions.one();
  } else {
    last =
        f.empty()
            ? std::move(other)
            : run_subresultants(fractions, std::move(last), std::move(other), call.execution, &multipliers).polynomial;
  }
  return {from_coefficient_list(fractions, last, variable), std::move(multipliers.of_g),
          fractions.raise(fractions.of(last.back().clone()), -1)};
}

}  // namespace

std::array<Fraction, 3> extended_gcd_in(const Fractions& fractions, const Value& f, const Value& g, size_t variable) {
  if (f.empty() && g.empty()) return {{{f.clone()}, {f.clone()}, {f.clone()}}};
  HalfBezout half = half_bezout(fractions, f, g, variable);
  Value other = fractions.quotient(subtract_terms(fractions.ring, half.gcd, fractions.product(half.multiplier, f)), g);
  const auto scaled = [&](Value& h) { return fractions.multiply(fractions.of(std::move(h)), half.scale); };
  return {scaled(half.gcd), scaled(half.multiplier), scaled(other)};
}

Fraction inverse_modulo(const Fractions& fractions, const Value& f, const Value& g, size_t variable) {
  HalfBezout half = half_bezout(fractions, f, g, variable);
  return fractions.multiply({std::move(half.multiplier)}, half.scale);
}

}  // namespace sumset::detail
