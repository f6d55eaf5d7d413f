#include "algebra/product.hpp"

#include <algorithm>

#include "algebra/partition.hpp"
#include "algebra/sum.hpp"
#include "algebra/truncated_factors.hpp"
#include "common/base/limits.hpp"
#include "dispatch/run.hpp"

namespace sumset::detail {
namespace {

void check_degrees(const PolynomialRing& ring, const Terms& f) {
  if (total_degree(ring, f) > kMaxDegree) throw_degree_too_large();
}

/// The product of the numerators.
Terms multiply_numerators(const Call& call, const Terms& f, const Terms& g) {
  const TruncatedFactors factors(call.cutoff, f, g);
  if (call.options.engine == Engine::partition) return multiply_by_partition(call, factors[0], factors[1]);
  if (factors.empty()) {
    if (call.options.report != nullptr) *call.options.report = empty_plan(Request(call.options));
    return zero_terms(call.ring);
  }
  for (size_t k = 0; k < 2; ++k) {
    if (factors[k].coefficients.outliers.empty()) continue;
    const Terms wide = multiply_numerators(call, part_of(factors[k], true), factors[1 - k]);
    return add_terms(call.ring, wide, multiply_numerators(call, part_of(factors[k], false), factors[1 - k]));
  }
  const Product product(call.ring, factors[0], factors[1], call.cutoff);
  Terms result = run_product(product, Request(call.options));
  if (product.degree_in_doubt()) check_degrees(call.ring, result);
  result.coefficients.narrow_if_wasteful();
  return result;
}

/// A copy whose coefficients are divided by a common factor.
Terms reduced(const Terms& f, const Integer& factor) {
  Terms copy(f.layout);
  copy.keys = f.keys.clone();
  copy.coefficients = rescale(f.coefficients, 1, factor);
  return copy;
}

}  // namespace

Terms multiply_terms(const Call& call, const Terms& f, const Terms& g) {
  validate(call.options);
  check_stop(call.options);
  if (f.denominator == 1 && g.denominator == 1) return multiply_numerators(call, f, g);
  // Contents multiply (Gauss), so cancelling across first leaves nothing to cancel in the far longer product.
  const Integer from_f = content(f, g.denominator);
  const Integer from_g = content(g, f.denominator);
  Terms result = from_f == 1 && from_g == 1 ? multiply_numerators(call, f, g)
                                            : multiply_numerators(call, reduced(f, from_f), reduced(g, from_g));
  result.denominator = (f.denominator / from_g) * (g.denominator / from_f);
  if (call.cutoff.active() || result.empty()) cancel_denominator(result);
  return result;
}

Plan plan_terms(const Call& call, const Terms& f, const Terms& g) {
  validate(call.options);
  if (call.options.engine == Engine::partition) return plan_partition(call);
  const TruncatedFactors factors(call.cutoff, f, g);
  if (factors.empty()) {
    Plan plan = empty_plan(Request(call.options));
    plan.reasons = {"there are no term products"};
    return plan;
  }
  for (size_t k = 0; k < 2; ++k) {
    if (factors[k].coefficients.outliers.empty()) continue;
    Plan plan = plan_terms(call, part_of(factors[k], false), factors[1 - k]);
    plan.reasons.push_back(std::to_string(factors[k].coefficients.outliers.size()) +
                           " terms with very wide coefficients are multiplied apart, and are not counted here");
    return plan;
  }
  return plan_route(Product(call.ring, factors[0], factors[1], call.cutoff), Request(call.options), true).plan;
}

}  // namespace sumset::detail
