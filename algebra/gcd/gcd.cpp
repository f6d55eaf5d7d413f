#include "algebra/gcd/gcd.hpp"

#include "algebra/core/content.hpp"
#include "algebra/elimination/resultant.hpp"
#include "algebra/gcd/at_sight.hpp"
#include "algebra/gcd/cores.hpp"
#include "algebra/univariate/line.hpp"
#include "common/base/messages.hpp"
#include "common/polynomials/laurent.hpp"

namespace sumset::detail {
namespace {

/// f times a number and a monomial, whose `exponent(v)` may be negative in a Laurent ring.
template <class Exponent>
Value times_term(const Steps& steps, Value f, const Number& number, Exponent exponent) {
  for (size_t first = 0; first < steps.ring.size(); ++first) {
    if (exponent(first) == 0) continue;
    std::vector<u64> exponents(steps.ring.size());
    for (size_t v = first; v < exponents.size(); ++v) exponents[v] = exponent(v);
    return steps.product(f, single_term(steps.ring, exponents, number));
  }
  if (!number.is_one()) steps.ring.arithmetic.scale(f, number);
  return f;
}

/// The last resort, which needs no luck: the subresultants in the variable of the least degree, and the contents by
/// recursion.
GcdTerms gcd_by_subresultants(const Steps& steps, const Value& f, const Value& g, const GcdTuning& tuning) {
  const PolynomialRing& ring = steps.ring;
  const std::array degrees{partial_degrees(ring, f), partial_degrees(ring, g)};
  const auto cost = [&](size_t v) {
    return std::min(degrees[0][v], degrees[1][v]) - 1;
  };  // an absent one is the dearest
  size_t variable = 0;
  for (size_t v = 1; v < ring.size(); ++v) variable = cost(v) < cost(variable) ? v : variable;
  if (cost(variable) == ~u64{0}) return {steps.one(), {f.clone(), g.clone()}};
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

CoreGcd gcd_of_cores(const Steps& steps, const CoreTask& task) {
  if (task.f.size() == 1 || task.g.size() == 1) return {Method::inspection};
  if (equal_terms(task.f, task.g)) return {Method::inspection, GcdTerms{task.f.clone(), {steps.one(), steps.one()}}};
  if (task.tuning.attempts != 0) {
    for (const Value* core : {&task.f, &task.g}) {
      if (is_linear(steps.ring, *core))
        return {Method::trial_division, divide_by_cofactor(task, steps.one(), core == &task.f)};
    }
    const auto variable = sole_variable(steps.ring, task.f, task.g);
    if (auto found = variable ? univariate_gcd(task, *variable) : modular_gcd(task)) return *std::move(found);
  }
  return {Method::subresultants, gcd_by_subresultants(steps, task.f, task.g, task.tuning)};
}

GcdTerms find_gcd(const Call& call, const Value& f, const Value& g, const GcdTuning& tuning, bool wants_cofactors) {
  const Steps steps(call);
  const PolynomialRing& ring = call.ring;
  const Arithmetic& k = ring.arithmetic;
  poll_stop();
  if (f.empty() && g.empty()) return {zero_terms(ring), {zero_terms(ring), zero_terms(ring)}};
  if (f.empty() || g.empty()) {
    GcdTerms all = find_gcd(call, f.empty() ? g : f, f.empty() ? g : f, tuning, wants_cofactors);
    all.cofactors[f.empty() ? 0 : 1] = zero_terms(ring);
    return all;
  }
  std::array<PrimitivePart, 2> both{{{ring, f, PrimitivePart::Lead::any}, {ring, g, PrimitivePart::Lead::any}}};
  CoreGcd found =
      gcd_of_cores(steps, {steps.call, both[0].core(), both[1].core(), tuning, call.execution, wants_cofactors});
  GcdTerms all = found.terms ? *std::move(found.terms) : GcdTerms{steps.one(), {}};
  call.execution.record(found.method, [&] {
    Plan plan{.threads = found.threads, .terms = all.gcd.size()};
    if (found.method == Method::sparse_gcd || found.method == Method::dense_gcd)
      plan.reasons = {fmt::format("the gcd was interpolated from {} images, and proved by division", found.images)};
    return plan;
  });

  const Number number = k.grows() && !k.has_denominators
                            ? k.from(gcd(both[0].number.exact.numerator(), both[1].number.exact.numerator()))
                        : found.terms ? k.divide(k.one(), coefficient_at(ring, all.gcd, 0))
                                      : k.one();
  const auto common = [&](size_t v) { return ring.laurent ? 0 : std::min(both[0].exponent(v), both[1].exponent(v)); };
  for (size_t side = 0; side < both.size() && wants_cofactors; ++side) {
    PrimitivePart& part = both[side];
    all.cofactors[side] = times_term(steps, found.terms ? std::move(all.cofactors[side]) : part.take_core(),
                                     number.is_one() ? part.number : k.divide(part.number, number), [&](size_t v) {
                                       return part.exponent(v) - common(v) - shift_of(side == 0 ? f : g, v);
                                     });
  }
  all.gcd = times_term(steps, std::move(all.gcd), number, common);
  call.execution.progress(1);
  return all;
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
  return find_gcd(call, f, g, tuning, true);
}

Value gcd_alone(const Call& call, const Value& f, const Value& g) {
  if (auto seen = gcd_at_sight(call, f, g)) return *std::move(seen);
  return find_gcd(call, f, g, {}, false).gcd;
}

}  // namespace sumset::detail
