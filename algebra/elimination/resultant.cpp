#include "algebra/elimination/resultant.hpp"

#include "algebra/compose/calculus.hpp"
#include "algebra/core/monomial_map.hpp"
#include "algebra/elimination/determinant.hpp"
#include "common/base/limits.hpp"
#include "common/polynomials/laurent.hpp"

namespace sumset::detail {
namespace {

/// The remainder of lc(g)^(deg f - deg g + 1) f, for a g that is no constant.
CoefficientList pseudo_remainder(const Steps& steps, CoefficientList f, const CoefficientList& g) {
  const size_t d = g.size() - 1;
  // A coefficient takes the powers of lc(g) that it has missed only when g reaches it.
  Value missed = steps.one();
  for (size_t top = f.size(); top-- > d; f.pop_back()) {
    poll_stop();
    f[top - d] = steps.product(f[top - d], missed);
    for (size_t i = 0; i < d; ++i) f[top - d + i] = steps.cross(g[d], f[top - d + i], f[top], g[i]);
    if (top != d) missed = steps.product(missed, g[d]);
  }
  while (!f.empty() && f.back().empty()) f.pop_back();
  return f;
}

/// x^n / y^(n - 1), where each such quotient is exact (Lazard).
Value power_over_power(const Steps& steps, const Value& x, const Value& y, size_t n) {
  Value result = x.clone();
  for (size_t k = 1; k < n; ++k) result = steps.quotient(steps.product(result, x), y);
  return result;
}

/// The determinant of this matrix of order m = deg f is the resultant. Its rows are the multiples x^j g that have a
/// degree below m, and then n = deg g combinations of f and g in which the leading terms cancel, as in Bézout's.
Value resultant_by_matrix(const Call& call, const Steps& steps, const CoefficientList& f, const CoefficientList& g) {
  const size_t m = f.size() - 1;
  const size_t n = g.size() - 1;
  const Value zero = zero_terms(steps.ring);
  TermMatrix matrix(m, std::vector(m, &zero));
  for (size_t j = 0; j < m - n; ++j) {
    for (size_t i = 0; i <= n; ++i) matrix[j][j + i] = &g[i];
  }
  std::vector<Value> entries;
  entries.reserve(n * m);
  for (size_t k = 0; k < n; ++k) {
    for (size_t c = 0; c < m; ++c) {
      Value entry = steps.cross(f[m - k], c < m - n ? zero : g[c - (m - n)], g[n - k], f[c]);
      if (k != 0 && c != 0) entry = add_terms(steps.ring, entry, *matrix[m - n + k - 1][c - 1]);
      matrix[m - n + k][c] = &entries.emplace_back(std::move(entry));
    }
  }
  return determinant_terms(call, matrix);
}

Value resultant_of_lists(const Call& call, const Steps& steps, CoefficientList f, CoefficientList g) {
  if (f.empty() || g.empty()) return zero_terms(steps.ring);
  std::vector<const Value*> all = pointers_to(f);
  for (const Value& c : g) all.push_back(&c);
  if (!favours_minors(std::max(f.size(), g.size()) - 1, count_variables(steps.ring, all))) {
    Value result = run_subresultants(steps, std::move(f), std::move(g), call.execution).resultant;
    call.execution.progress(1);
    call.execution.record(Method::subresultants, [&] { return Plan{.terms = result.size()}; });
    return result;
  }
  if (f.size() >= g.size()) return resultant_by_matrix(call, steps, f, g);
  Value result = resultant_by_matrix(call, steps, g, f);
  return f.size() % 2 == 0 && g.size() % 2 == 0 ? negate_terms(steps.ring, result) : std::move(result);
}

}  // namespace

CoefficientList coefficient_list(const Call& call, const Value& f, size_t variable) {
  if (shift_of(f, variable) != 0) throw InputError("'" + call.ring.variables[variable] + "' has a negative exponent");
  CoefficientList list;
  if (f.empty()) return list;
  std::vector<TermGroup> groups = coefficients_in(call.ring, f, variable);
  require_memory(static_cast<double>(groups[0].exponents[0]) * 2 * sizeof(Value), call.execution.memory(),
                 "a polynomial of this degree");
  while (list.size() <= groups[0].exponents[0]) list.push_back(zero_terms(call.ring));
  for (TermGroup& group : groups) list[group.exponents[0]] = lowered(call.ring, std::move(group.terms), {});
  return list;
}

Value from_coefficient_list(const Steps& steps, const CoefficientList& f, size_t variable) {
  BalancedSum sum(steps.ring);
  for (size_t k = 0; k < f.size(); ++k)
    sum.add(steps.product(f[k], steps.power(variable_terms(steps.ring, variable), k)));
  return sum.finish();
}

// Collins and Brown's sequence. Each pseudo-remainder has a known factor, and without it the coefficients are minors.
LastSubresultant run_subresultants(const Steps& steps, CoefficientList f, CoefficientList g, const Execution& whole) {
  const auto have_odd_degrees = [&] { return f.size() % 2 == 0 && g.size() % 2 == 0; };
  bool is_negative = f.size() < g.size() && have_odd_degrees();
  if (f.size() < g.size()) f.swap(g);
  Value lead = steps.one();
  Value minor = steps.one();
  const auto length = static_cast<double>(g.size());
  while (g.size() > 1) {
    // The minors grow, so the late steps take longest.
    whole.progress(std::pow(1 - static_cast<double>(g.size()) / length, 2));
    const size_t gap = f.size() - g.size();
    is_negative ^= have_odd_degrees();
    CoefficientList rest = pseudo_remainder(steps, std::move(f), g);
    if (rest.empty()) return {std::move(g), zero_terms(steps.ring)};
    const Value known = steps.product(lead, steps.power(minor, gap));
    for (Value& c : rest) c = steps.quotient(c, known);
    f = std::exchange(g, std::move(rest));
    lead = f.back().clone();
    if (gap != 0) minor = power_over_power(steps, lead, minor, gap);
  }
  Value resultant = f.size() == 1 ? steps.one() : power_over_power(steps, g[0], minor, f.size() - 1);
  return {std::move(g), is_negative ? negate_terms(steps.ring, resultant) : std::move(resultant)};
}

Value resultant_terms(const Call& call, const Value& f, const Value& g, size_t variable) {
  return resultant_of_lists(call, Steps(call), coefficient_list(call, f, variable),
                            coefficient_list(call, g, variable));
}

// Modulo a prime the derivative may have a lower degree than usual, which changes the power of the leading coefficient.
Value discriminant_terms(const Call& call, const Value& f, size_t variable) {
  const Steps steps(call);
  CoefficientList list = coefficient_list(call, f, variable);
  CoefficientList derived = coefficient_list(call, derivative_terms(call.ring, f, variable), variable);
  if (derived.empty()) return zero_terms(call.ring);
  const size_t n = list.size() - 1;
  const size_t lost = n - derived.size();
  const Value lead = n % 4 >= 2 ? negate_terms(call.ring, list.back()) : list.back().clone();
  const Value factor = steps.power(list.back(), lost);
  const Value resultant = resultant_of_lists(call, steps, std::move(list), std::move(derived));
  return steps.quotient(lost == 0 ? resultant.clone() : steps.product(resultant, factor), lead);
}

}  // namespace sumset::detail
