#include <sumset/algebra.hpp>

#include "algebra/core/convert.hpp"
#include "algebra/elimination/resultant.hpp"
#include "algebra/gcd/squarefree.hpp"
#include "api/fractions.hpp"

namespace sumset::detail {

std::array<SharedValue, 3> untyped::cofactors(PolynomialRef f, PolynomialRef g, const Options& options) {
  require_same_ring(f.ring, g.ring);
  return in_gcd_domain("a gcd", f.ring, options, [&](const Call& call) {
    GcdTerms all = gcd_terms(call, f.terms(), g.terms());
    return std::array{hand_out(f.ring, std::move(all.gcd)), hand_out(f.ring, std::move(all.cofactors[0])),
                      hand_out(f.ring, std::move(all.cofactors[1]))};
  });
}

SharedValue untyped::gcd(PolynomialRef f, PolynomialRef g, const Options& options) {
  require_same_ring(f.ring, g.ring);
  return in_gcd_domain("a gcd", f.ring, options,
                       [&](const Call& call) { return hand_out(f.ring, gcd_alone(call, f.terms(), g.terms())); });
}

SharedValue untyped::lcm(PolynomialRef f, PolynomialRef g, const Options& options) {
  require_same_ring(f.ring, g.ring);
  return in_gcd_domain("an lcm", f.ring, options, [&](const Call& call) {
    const Steps steps(call);
    const Value multiple = steps.product(gcd_terms(call, f.terms(), g.terms()).cofactors[0], g.terms());
    return hand_out(f.ring, gcd_alone(steps.call, multiple, multiple));
  });
}

UntypedPowers untyped::squarefree(PolynomialRef f, const Options& options) {
  return in_gcd_domain("a square-free decomposition", f.ring, options, [&](const Call& call) {
    SquarefreeTerms found = squarefree_terms(call, f.terms());
    UntypedPowers result{to_any_number(f.ring, found.constant), {}};
    for (auto& [multiplicity, factor] : found.factors)
      result.factors.emplace_back(hand_out(f.ring, std::move(factor)), multiplicity);
    return result;
  });
}

namespace {

/// Computes a polynomial function of the operands' coefficients. Modulo a composite number the methods could not
/// divide, so there it is computed over the integers and then reduced.
template <class Eliminate>
SharedValue eliminated(const char* what, PolynomialRef f, PolynomialRef g, const Options& options,
                       Eliminate eliminate) {
  const PolynomialRing& ring = f.ring;
  if (!ring.arithmetic.exact || !ring.arithmetic.has_zero_divisors) {
    return in_gcd_domain(what, ring, options,
                         [&](const Call& call) { return hand_out(ring, eliminate(call, f.terms(), g.terms())); });
  }
  const PolynomialRing integers(ring.variables, ring.order, make_arithmetic(Domain::integer), ring.laurent);
  return in_gcd_domain(what, integers, options, [&](const Call& call) {
    const Value lifted =
        eliminate(call, convert_terms(ring, f.terms(), integers), convert_terms(ring, g.terms(), integers));
    return hand_out(ring, convert_terms(integers, lifted, ring));
  });
}

}  // namespace

SharedValue untyped::resultant(PolynomialRef f, PolynomialRef g, const Variable& variable, const Options& options) {
  require_same_ring(f.ring, g.ring);
  return eliminated("a resultant", f, g, options, [&](const Call& call, const Value& a, const Value& b) {
    return resultant_terms(call, a, b, variable.index_in(f.ring));
  });
}

SharedValue untyped::discriminant(PolynomialRef f, const Variable& variable, const Options& options) {
  return eliminated("a discriminant", f, f, options, [&](const Call& call, const Value& a, const Value&) {
    return discriminant_terms(call, a, variable.index_in(f.ring));
  });
}

}  // namespace sumset::detail
