#include "algebra/product/route.hpp"

#include "algebra/product/partition.hpp"
#include "algebra/product/residue_arrays.hpp"
#include "algebra/sum/sum.hpp"
#include "common/base/limits.hpp"
#include "common/base/messages.hpp"
#include "cpu/merge/few_products.hpp"
#include "cpu/merge/runs.hpp"
#include "cpu/rows/short_lines.hpp"
#include "dispatch/analysis/costs.hpp"
#include "dispatch/models/gpu_model.hpp"
#include "dispatch/run.hpp"

namespace sumset::detail {
namespace route {
namespace {

std::optional<ByBinomial> as_binomial(const Call& call, const Numerators& few, const Numerators& many) {
  const Arithmetic& arithmetic = call.ring.arithmetic;
  const Execution& execution = call.execution;
  if (few.empty() || few.size() > 2 || call.cutoff.active() || !few.is_flat() || few.layout != many.layout)
    return std::nullopt;
  const size_t products = few.size() * many.size();
  const auto bytes = static_cast<double>(products * sizeof(u64) * (many.layout.words + many.coefficients.limbs + 2));
  if (!execution.leaves_all_open() || !fits_memory(bytes, execution.memory())) return std::nullopt;
  if (bytes >= costs().least_shared_sum && execution.threads() > 1) return std::nullopt;
  std::array multiples{Multiple(many), Multiple(many, 0, 0)};
  for (size_t row = 0; row < few.size(); ++row) {
    const u64* const factor = few.coefficients.at(row);
    if (!is_run_factor(arithmetic.format, factor, few.coefficients.limbs)) return std::nullopt;
    multiples[row].end = many.size();
    multiples[row].shift = few.key(row);
    if (!arithmetic.has_integer_words() || *factor != 1) multiples[row].factor = factor;
  }
  if (!is_constant(few) && !layout_kept_by_product(few, many)) return std::nullopt;
  return ByBinomial{multiples, products};
}

Plan with_reason(Plan plan, const char* reason) {
  plan.reasons = {reason};
  return plan;
}

Plan describe(const Call& call, const Empty& /*route*/) {
  return with_reason(empty_plan(call.execution), "there are no term products");
}
Numerators run(const Call& call, const Empty& /*route*/) {
  call.execution.record(Method::none, [&] { return empty_plan(call.execution); });
  return zero_terms(call.ring);
}

Plan describe(const Call& /*call*/, const ByBinomial& route) {
  Plan plan = with_reason(plan_by_rows(route.products), "a product by one term or two is a single merge");
  plan.method = Method::binomial;
  return plan;
}
Numerators run(const Call& call, const ByBinomial& route) {
  call.execution.record(Method::binomial, [&] { return plan_by_rows(route.products); });
  return add_multiples(call.ring.arithmetic, route.multiples[0], route.multiples[1]);
}

Plan describe(const Call& /*call*/, const ByList& route) {
  return with_reason(plan_by_rows(route.f.size() * route.g.size()), "too few term products for any planning to pay");
}
Numerators run(const Call& call, const ByList& route) {
  call.execution.record(Method::rows, [&] { return plan_by_rows(route.f.size() * route.g.size()); });
  return multiply_few(call.ring.arithmetic, route.f, route.g);
}

Plan plan_of(const ShortLines& route) {
  return {.products = route.f.size() * route.g.size(), .method = Method::schoolbook};
}
Plan describe(const Call& /*call*/, const ShortLines& route) {
  return with_reason(plan_of(route), "both factors are short and dense in one variable");
}
Numerators run(const Call& call, const ShortLines& route) {
  call.execution.record(Method::schoolbook, [&] { return plan_of(route); });
  return multiply_short_lines(call.ring.arithmetic, route.f, route.g);
}

Plan describe(const Call& call, const AsArrays& route) {
  return with_reason(plan_array_product(call, route.f, route.g),
                     "both series are dense in one variable, so they are multiplied as plain arrays");
}
Numerators run(const Call& call, const AsArrays& route) { return multiply_as_arrays(call, route.f, route.g); }

Plan describe(const Call& call, const ByPartition& route) {
  return plan_partition(call, route.factors[0], route.factors[1]);
}
Numerators run(const Call& call, const ByPartition& route) {
  return multiply_by_partition(call, route.factors[0], route.factors[1]);
}

Plan describe(const Call& call, const Planned& route) {
  const TruncatedFactors& factors = route.factors;
  const FlatParts a = flat_parts(factors[0]);
  const FlatParts b = flat_parts(factors[1]);
  const Product product(call.ring, a[0].terms, b[0].terms, call.cutoff);
  Plan plan =
      product.matrix().count() != 0 ? choose_candidate(product, call.execution, true)->plan : describe(call, Empty());
  for (std::string& line : describe_failed_gpus(call.execution)) plan.reasons.push_back(std::move(line));
  if (const size_t apart = factors[0].size() - a[0].terms.size() + factors[1].size() - b[0].terms.size(); apart != 0) {
    plan.reasons.push_back(
        fmt::format("{} terms with very wide coefficients are multiplied apart, and are not counted here", apart));
  }
  return plan;
}
Numerators run(const Call& call, const Planned& route) {
  call.execution.record(Method::none, [&] { return empty_plan(call.execution); });
  return sum_over_flat_parts(
      call.ring.arithmetic, route.factors[0], route.factors[1],
      [&](const Terms& a, const Terms& b) { return multiply_prepared(call, Product(call.ring, a, b, call.cutoff)); });
}

}  // namespace
}  // namespace route

Route choose_route(const Call& call, const Numerators& f, const Numerators& g) {
  if (!call.execution.is_by_intervals()) {
    // A long factor is better merged in vectors than listed.
    constexpr size_t kLongForBinomial = 24;
    if (call.execution.leaves_all_open() && !call.cutoff.active() && call.execution.memory() == 0 &&
        (std::min(f.size(), g.size()) > 2 || f.size() + g.size() < kLongForBinomial)) {
      if (are_short_lines(call.ring.arithmetic, f, g)) return route::ShortLines{f, g};
      if (has_few_products(call.ring.arithmetic, f, g)) return route::ByList{f, g};
    }
    if (const auto binomial = f.size() <= g.size() ? route::as_binomial(call, f, g) : route::as_binomial(call, g, f))
      return *binomial;
    if (suits_arrays(call, f, g)) return route::AsArrays{f, g};
  }
  TruncatedFactors factors(call.cutoff, f, g);
  if (call.execution.engine() == Engine::partition) return route::ByPartition{std::move(factors)};
  if (factors.empty()) return route::Empty();
  return route::Planned{std::move(factors)};
}

Plan describe_route(const Call& call, const Route& route) {
  return std::visit([&](const auto& chosen) { return route::describe(call, chosen); }, route);
}

Numerators run_route(const Call& call, const Route& route) {
  return std::visit([&](const auto& chosen) { return route::run(call, chosen); }, route);
}

Numerators multiply_prepared(const Call& call, const Product& product) {
  if (product.matrix().count() == 0) return product.no_terms();
  Numerators result = run_product(product, call.execution);
  if (product.degree_in_doubt() && total_degree(call.ring, result) > kMaxDegree) throw_degree_too_large();
  result.coefficients.narrow_if_wasteful();
  return result;
}

}  // namespace sumset::detail
