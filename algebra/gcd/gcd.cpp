#include "algebra/gcd/gcd.hpp"

#include "algebra/elimination/resultant.hpp"
#include "algebra/gcd/modular.hpp"
#include "common/base/messages.hpp"
#include "common/polynomials/laurent.hpp"

namespace sumset::detail {
namespace {

/// f times a number and a monomial, whose exponents may be negative in a Laurent ring.
Value times_term(const Steps& steps, Value f, const Number& number, std::vector<u64> exponents) {
  if (std::any_of(exponents.begin(), exponents.end(), [](u64 e) { return e != 0; }))
    return steps.product(f, single_term(steps.ring, exponents, number));
  if (!number.is_one()) steps.ring.arithmetic.scale(f, number);
  return f;
}

/// The last resort, which needs no luck: the subresultants in the variable of the least degree, and the contents by
/// recursion. The cores share a variable.
GcdTerms gcd_by_subresultants(const Steps& steps, const Value& f, const Value& g, const GcdTuning& tuning) {
  const PolynomialRing& ring = steps.ring;
  const std::array degrees{partial_degrees(ring, f), partial_degrees(ring, g)};
  const auto cost = [&](size_t v) {
    return std::min(degrees[0][v], degrees[1][v]) - 1;
  };  // an absent one is the dearest
  size_t variable = 0;
  for (size_t v = 1; v < ring.size(); ++v) variable = cost(v) < cost(variable) ? v : variable;
  const auto take_content = [&](CoefficientList& list) {
    Value content = zero_terms(ring);
    for (const Value& c : list) content = gcd_terms(steps.call, content, c, tuning).gcd;
    for (Value& c : list) c = steps.quotient(c, content);
    return content;
  };
  CoefficientList a = coefficient_list(steps.call, f, variable);
  CoefficientList b = coefficient_list(steps.call, g, variable);
  const Value content = gcd_terms(steps.call, take_content(a), take_content(b), tuning).gcd;
  // The failed attempts have reported nearly all the progress.
  CoefficientList last = run_subresultants(steps, std::move(a), std::move(b), steps.call.execution).polynomial;
  take_content(last);
  const Value multiple = steps.product(from_coefficient_list(steps, last, variable), content);
  Value gcd = PrimitivePart(ring, multiple).take_core();
  std::array cofactors{steps.quotient(f, gcd), steps.quotient(g, gcd)};
  return {std::move(gcd), std::move(cofactors)};
}

GcdTerms gcd_of_cores(const Call& call, const Steps& steps, PrimitivePart& f, PrimitivePart& g,
                      const GcdTuning& tuning) {
  CoreGcd found{CoreGcd::End::coprime};
  if (equal_terms(f.core(), g.core())) {
    found = {CoreGcd::End::found, {f.take_core(), {steps.one(), steps.one()}}};
  } else if (f.core().size() > 1 && g.core().size() > 1) {
    found = modular_gcd(steps.call, f.core(), g.core(), tuning, call.execution);
  }
  if (found.end == CoreGcd::End::coprime) found.terms = {steps.one(), {f.take_core(), g.take_core()}};
  if (found.end == CoreGcd::End::gave_up) found.terms = gcd_by_subresultants(steps, f.core(), g.core(), tuning);
  const Method method = found.end == CoreGcd::End::gave_up   ? Method::subresultants
                        : found.images == 0                  ? Method::inspection
                        : found.end == CoreGcd::End::coprime ? Method::coprime_image
                                                             : Method::sparse_gcd;
  call.execution.record(method, [&] {
    Plan plan{.threads = found.threads, .terms = found.terms.gcd.size()};
    if (method == Method::sparse_gcd)
      plan.reasons = {fmt::format("the gcd was interpolated from {} images, and proved by division", found.images)};
    return plan;
  });
  return std::move(found.terms);
}

}  // namespace

void require_gcd_domain(const PolynomialRing& ring, const char* what) {
  if (ring.arithmetic.exact && !ring.arithmetic.has_zero_divisors) return;
  throw InputError(std::string(what) + " needs coefficients in Z, Q or Z/p for a prime p, not in " +
                   ring.arithmetic.name + (ring.arithmetic.exact ? "" : "; over Q decimals are exact"));
}

Number unit_of(const PolynomialRing& ring, const Value& f) {
  const Arithmetic& k = ring.arithmetic;
  Number lead = coefficient_at(ring, f, 0);
  return k.grows() && !k.has_denominators ? k.from(lead.exact.sign()) : std::move(lead);
}

GcdTerms gcd_terms(const Call& call, const Value& f, const Value& g, const GcdTuning& tuning) {
  const Steps steps(call);
  const PolynomialRing& ring = call.ring;
  const Arithmetic& k = ring.arithmetic;
  poll_stop();
  if (f.empty() && g.empty()) return {zero_terms(ring), {zero_terms(ring), zero_terms(ring)}};
  if (f.empty() || g.empty()) {
    GcdTerms all = gcd_terms(call, f.empty() ? g : f, f.empty() ? g : f, tuning);
    all.cofactors[f.empty() ? 0 : 1] = zero_terms(ring);
    return all;
  }
  std::array<PrimitivePart, 2> both{{{ring, f}, {ring, g}}};
  GcdTerms all = gcd_of_cores(call, steps, both[0], both[1], tuning);

  const Number number = k.grows() && !k.has_denominators
                            ? k.from(gcd(both[0].number.exact.numerator(), both[1].number.exact.numerator()))
                            : k.divide(k.one(), coefficient_at(ring, all.gcd, 0));
  std::vector<u64> common(ring.size());
  for (size_t v = 0; v < common.size() && !ring.laurent; ++v)
    common[v] = std::min(both[0].monomial[v], both[1].monomial[v]);
  for (size_t side = 0; side < both.size(); ++side) {
    std::vector<u64>& rest = both[side].monomial;
    for (size_t v = 0; v < rest.size(); ++v) rest[v] -= common[v] + shift_of(side == 0 ? f : g, v);
    all.cofactors[side] =
        times_term(steps, std::move(all.cofactors[side]), k.divide(both[side].number, number), std::move(rest));
  }
  all.gcd = times_term(steps, std::move(all.gcd), number, std::move(common));
  call.execution.progress(1);
  return all;
}

}  // namespace sumset::detail
