#include "algebra/product.hpp"

#include <algorithm>

#include "algebra/partition.hpp"
#include "algebra/sum.hpp"
#include "algebra/truncated_factors.hpp"
#include "common/base/limits.hpp"
#include "dispatch/run.hpp"

namespace sumset::detail {
namespace {

Numerators multiply_numerators(const Call& call, const Numerators& f, const Numerators& g) {
  const TruncatedFactors factors(call.cutoff, f, g);
  if (call.options.engine == Engine::partition) return multiply_by_partition(call, factors[0], factors[1]);
  if (call.options.report != nullptr) *call.options.report = empty_plan(Request(call.options));
  if (factors.empty()) return zero_terms(call.ring);
  return sum_over_flat_parts(call.ring.arithmetic, factors[0], factors[1], [&](const Terms& a, const Terms& b) {
    const Product product(call.ring, a, b, call.cutoff);
    if (product.matrix().count() == 0) return product.no_terms();
    Numerators result = run_product(product, Request(call.options));
    if (product.degree_in_doubt() && total_degree(call.ring, result) > kMaxDegree) throw_degree_too_large();
    result.coefficients.narrow_if_wasteful();
    return result;
  });
}

}  // namespace

Value multiply_terms(const Call& call, const Value& f, const Value& g) {
  validate(call.options);
  check_stop(call.options);
  if (f.denominator() == 1 && g.denominator() == 1) return Value(multiply_numerators(call, f, g));

  // Contents multiply (Gauss), so cancelling across first leaves nothing to cancel in the far longer product.
  const Integer from_f = content(f.coefficients, g.denominator());
  const Integer from_g = content(g.coefficients, f.denominator());
  Numerators product = from_f == 1 && from_g == 1
                           ? multiply_numerators(call, f, g)
                           : multiply_numerators(call, f.with_coefficients(rescale(f.coefficients, 1, from_f)),
                                                 g.with_coefficients(rescale(g.coefficients, 1, from_g)));
  Integer denominator = (f.denominator() / from_g) * (g.denominator() / from_f);
  // That argument fails for a part of the product.
  if (call.cutoff.active() || product.empty()) return {std::move(product), std::move(denominator)};
  return Value::uncancelled(std::move(product), std::move(denominator));
}

Plan plan_terms(const Call& call, const Value& f, const Value& g) {
  validate(call.options);
  if (call.options.engine == Engine::partition) return plan_partition(call);
  const TruncatedFactors factors(call.cutoff, f, g);
  Plan plan = empty_plan(Request(call.options));
  plan.reasons = {"there are no term products"};
  if (factors.empty()) return plan;
  const FlatParts a = flat_parts(factors[0]);
  const FlatParts b = flat_parts(factors[1]);
  const Product product(call.ring, a[0].terms, b[0].terms, call.cutoff);
  if (product.matrix().count() != 0) plan = choose_candidate(product, Request(call.options), true)->plan;
  if (const size_t apart = factors[0].size() - a[0].terms.size() + factors[1].size() - b[0].terms.size(); apart != 0) {
    plan.reasons.push_back(std::to_string(apart) +
                           " terms with very wide coefficients are multiplied apart, and are not counted here");
  }
  return plan;
}

}  // namespace sumset::detail
