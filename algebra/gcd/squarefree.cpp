#include "algebra/gcd/squarefree.hpp"

#include "algebra/compose/calculus.hpp"
#include "algebra/elimination/steps.hpp"
#include "algebra/gcd/modular.hpp"
#include "common/execution/execution.hpp"
#include "common/polynomials/laurent.hpp"

namespace sumset::detail {
namespace {

/// Of a polynomial modulo p whose exponents are all multiples of p. Each residue is its own root.
Value characteristic_root(const PolynomialRing& ring, const Value& f) {
  TermList list(ring);
  ExponentReader reader(ring, f);
  for (size_t i = 0; i < f.size(); ++i) {
    const std::span<u64> exponents = reader(i);
    for (u64& e : exponents) e /= ring.arithmetic.characteristic();
    list.add(exponents, coefficient_at(ring, f, i));
  }
  return list.finish();
}

}  // namespace

// Musser's algorithm, in one variable after another. The derivative keeps one copy less of each factor that it does not
// kill. Those that all derivatives kill make up a p-th power.
SquarefreeTerms squarefree_terms(const Call& call, const Value& f) {
  const Steps steps(call);
  const PolynomialRing& ring = call.ring;
  const Arithmetic& k = ring.arithmetic;
  if (f.empty()) return {};
  refuse_negative_exponents(f, "a square-free decomposition");
  SquarefreeTerms result{coefficient_at(ring, f, 0), {}};
  const auto add = [&](const Value& factor, u64 multiplicity) {
    if (is_constant(factor) || multiplicity == 0) return;
    Value normal = divide_terms(ring, factor, unit_of(ring, factor));
    result.constant =
        k.divide(result.constant, k.power(coefficient_at(ring, normal, 0), static_cast<i64>(multiplicity)));
    Value& known = result.factors[multiplicity];
    known = known.empty() ? std::move(normal) : steps.product(known, normal);
  };
  PrimitivePart stripped(ring, f);
  for (size_t v = 0; v < ring.size(); ++v) {
    if (stripped.monomial[v] != 0) add(variable_terms(ring, v), stripped.monomial[v]);
  }
  Value rest = stripped.take_core();
  for (u64 scale = 1; !is_constant(rest); scale *= k.characteristic()) {
    for (size_t v = 0; v < ring.size() && !is_constant(rest); ++v) {
      const Value derived = derivative_terms(ring, rest, v);
      if (derived.empty()) continue;
      GcdTerms first = gcd_terms(steps.call, rest, derived);
      rest = std::move(first.gcd);
      // It has one copy of each factor whose multiplicity has not come up yet.
      Value open = std::move(first.cofactors[0]);
      for (u64 multiplicity = 1; !is_constant(open); ++multiplicity) {
        GcdTerms next = gcd_terms(steps.call, open, rest);
        add(next.cofactors[0], multiplicity * scale);
        open = std::move(next.gcd);
        rest = std::move(next.cofactors[1]);
      }
    }
    if (!is_constant(rest)) rest = characteristic_root(ring, rest);
  }
  call.execution.progress(1);
  return result;
}

}  // namespace sumset::detail
