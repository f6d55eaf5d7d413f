#include <sumset/algebra.hpp>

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

SharedValue untyped::resultant(PolynomialRef f, PolynomialRef g, const Variable& variable, const Options& options) {
  require_same_ring(f.ring, g.ring);
  return in_gcd_domain("a resultant", f.ring, options, [&](const Call& call) {
    return hand_out(f.ring, resultant_terms(call, f.terms(), g.terms(), variable.index_in(f.ring)));
  });
}

SharedValue untyped::discriminant(PolynomialRef f, const Variable& variable, const Options& options) {
  return in_gcd_domain("a discriminant", f.ring, options, [&](const Call& call) {
    return hand_out(f.ring, discriminant_terms(call, f.terms(), variable.index_in(f.ring)));
  });
}

}  // namespace sumset::detail
