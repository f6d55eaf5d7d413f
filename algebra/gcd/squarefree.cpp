#include "algebra/gcd/squarefree.hpp"

#include "algebra/compose/calculus.hpp"
#include "algebra/core/content.hpp"
#include "algebra/core/monomial_map.hpp"
#include "algebra/elimination/steps.hpp"
#include "algebra/gcd/gcd.hpp"
#include "algebra/univariate/line.hpp"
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

/// In both, `open` has one copy of each factor whose multiplicity has not come up yet, and `add` is told of the others.
/// `first` is the gcd with a derivative, which keeps one copy less of each factor that it does not kill. They return
/// the factors that it does kill.
using AddFactor = FunctionRef<void(const Value&, u64)>;

/// Musser's algorithm takes one copy after another from the gcd.
Value split_by_musser(const Steps& steps, GcdTerms first, AddFactor add) {
  Value rest = std::move(first.gcd);
  Value open = std::move(first.cofactors[0]);
  for (u64 multiplicity = 1; !is_constant(open); ++multiplicity) {
    GcdTerms next = gcd_terms(steps.call, open, rest);
    add(next.cofactors[0], multiplicity);
    open = std::move(next.gcd);
    rest = std::move(next.cofactors[1]);
  }
  return rest;
}

/// Yun's works only on polynomials of the size of `open`, and needs a characteristic that no multiplicity reaches.
/// `weighted` is the sum of open h' / h over the factors h, each times the number of its copies that are left.
Value split_by_yun(const Steps& steps, GcdTerms first, size_t variable, AddFactor add) {
  const PolynomialRing& ring = steps.ring;
  Value open = std::move(first.cofactors[0]);
  Value weighted = std::move(first.cofactors[1]);
  for (u64 multiplicity = 1; !is_constant(open); ++multiplicity) {
    const Value derived = derivative_terms(ring, open, variable);
    weighted = subtract_terms(ring, weighted, derived);
    // If all open factors have the same number of copies left, that number shows at once.
    if (weighted.size() == derived.size()) {
      const Number left = ring.arithmetic.divide(coefficient_at(ring, weighted, 0), coefficient_at(ring, derived, 0));
      if (left.exact.denominator() == 1 && equal_terms(weighted, scale_terms(ring, derived, left))) {
        add(open, multiplicity + residue_of(left));
        break;
      }
    }
    GcdTerms next = gcd_terms(steps.call, open, weighted);
    add(next.gcd, multiplicity);
    open = std::move(next.cofactors[0]);
    weighted = std::move(next.cofactors[1]);
  }
  if (sole_variable(ring, first.gcd) == variable) return steps.one();
  std::vector<TermGroup> parts = coefficients_in(ring, first.gcd, variable);
  std::ranges::sort(parts, {}, [](const TermGroup& part) { return part.terms.size(); });
  Value content = std::move(parts[0].terms);
  for (size_t k = 1; k < parts.size() && !is_constant(content); ++k)
    content = gcd_alone(steps.call, content, parts[k].terms);
  return content;
}

}  // namespace

// It takes one variable after another. The factors that all derivatives kill make up a p-th power.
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
    if (stripped.exponent(v) != 0) add(variable_terms(ring, v), stripped.exponent(v));
  }
  Value rest = stripped.take_core();
  for (u64 scale = 1; !is_constant(rest); scale *= k.characteristic()) {
    for (size_t v = 0; v < ring.size() && !is_constant(rest); ++v) {
      const Value derived = derivative_terms(ring, rest, v);
      if (derived.empty()) continue;
      GcdTerms first = gcd_terms(steps.call, rest, derived);
      const u64 degree = exponent_range(ring, rest, v).greatest;
      const bool is_yun = (k.characteristic() == 0 || k.characteristic() > degree) &&
                          degree > 2 * exponent_range(ring, first.cofactors[0], v).greatest;
      call.execution.record(is_yun ? Method::yun : Method::musser, [] { return Plan(); });
      const auto add_scaled = [&](const Value& factor, u64 multiplicity) { add(factor, multiplicity * scale); };
      rest = is_yun ? split_by_yun(steps, std::move(first), v, add_scaled)
                    : split_by_musser(steps, std::move(first), add_scaled);
    }
    if (!is_constant(rest)) rest = characteristic_root(ring, rest);
  }
  call.execution.progress(1);
  return result;
}

}  // namespace sumset::detail
