#include "algebra/elimination/resultant.hpp"

#include "algebra/compose/calculus.hpp"
#include "algebra/core/monomial_map.hpp"
#include "algebra/elimination/determinant.hpp"
#include "algebra/univariate/line.hpp"
#include "algebra/univariate/resultant.hpp"
#include "common/base/limits.hpp"
#include "common/polynomials/laurent.hpp"

namespace sumset::detail {
namespace {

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
  const auto progress = [&](double share) { call.execution.progress(share); };
  std::optional<Value> found = determinant_by_minors(steps, matrix, progress);
  call.execution.record(found ? Method::minors : Method::bareiss, [] { return Plan(); });
  return found ? *std::move(found) : determinant_by_bareiss(steps, matrix, progress);
}

/// For g = a x + b it is f(-b / a) (-a)^deg f, by Horner's rule.
Value resultant_with_linear(const Steps& steps, const CoefficientList& f, const CoefficientList& g) {
  Value sum = f.back().clone();
  Value power = g[1].clone();
  for (size_t k = f.size() - 1; k-- != 0;) {
    poll_stop(k);
    sum = steps.cross(power, f[k], sum, g[0]);
    if (k != 0) power = steps.product(power, g[1]);
  }
  return f.size() % 2 == 0 ? negate_terms(steps.ring, sum) : std::move(sum);
}

Value resultant_of_lists(const Call& call, const Steps& steps, CoefficientList f, CoefficientList g) {
  if (f.empty() || g.empty()) return zero_terms(steps.ring);
  const bool is_negative = f.size() < g.size() && f.size() % 2 == 0 && g.size() % 2 == 0;
  if (f.size() < g.size()) f.swap(g);
  const auto signed_result = [&](Value result) {
    return is_negative ? negate_terms(steps.ring, result) : std::move(result);
  };
  const auto finish = [&](Method method, Value result) {
    call.execution.progress(1);
    call.execution.record(method, [&] { return Plan{.terms = result.size()}; });
    return signed_result(std::move(result));
  };
  if (g.size() == 1) return finish(Method::inspection, steps.power(g[0], f.size() - 1));
  if (g.size() == 2) return finish(Method::inspection, resultant_with_linear(steps, f, g));
  std::vector<const Value*> all = pointers_to(f);
  for (const Value& c : g) all.push_back(&c);
  if (favours_minors(f.size() - 1, count_variables(steps.ring, all)))
    return signed_result(resultant_by_matrix(call, steps, f, g));
  return finish(Method::subresultants, run_subresultants(steps, std::move(f), std::move(g), call.execution).resultant);
}

}  // namespace

CoefficientList coefficient_list(const Call& call, const Value& f, size_t variable) {
  if (shift_of(f, variable) != 0) throw InputError("'" + call.ring.variables[variable] + "' has a negative exponent");
  if (f.empty()) return {};
  const u64 degree = exponent_range(call.ring, f, variable).greatest;
  require_memory(static_cast<double>(degree) * 2 * sizeof(Value), call.execution.memory(),
                 "a polynomial of this degree");
  CoefficientList list = dense_coefficients(call.ring, f, variable, degree);
  for (size_t k = 0; k < list.size() && f.is_shifted(); ++k) list[k] = lowered(call.ring, std::move(list[k]), {});
  return list;
}

Value from_coefficient_list(const Steps& steps, const CoefficientList& f, size_t variable) {
  BalancedSum sum(steps.ring);
  for (size_t k = 0; k < f.size(); ++k)
    sum.add(steps.product(f[k], steps.power(variable_terms(steps.ring, variable), k)));
  return sum.finish();
}

CoefficientList pseudo_remainder(const Steps& steps, CoefficientList f, const CoefficientList& g,
                                 Multipliers* multipliers) {
  const size_t d = g.size() - 1;
  // A coefficient takes the powers of lc(g) that it has missed only when g reaches it.
  Value missed = steps.one();
  for (size_t top = f.size(); top-- > d; f.pop_back()) {
    poll_stop();
    if (!f[top - d].empty() && !steps.is_one(missed)) f[top - d] = steps.product(f[top - d], missed);
    for (size_t i = 0; i < d; ++i) {
      Value& c = f[top - d + i];
      if (!c.empty() || !(f[top].empty() || g[i].empty())) c = steps.cross(g[d], c, f[top], g[i]);
    }
    if (multipliers != nullptr) {
      const Value power = steps.power(variable_terms(steps.ring, multipliers->variable), top - d);
      multipliers->of_f = steps.cross(g[d], multipliers->of_f, steps.product(f[top], power), multipliers->of_g);
    }
    if (top != d) missed = steps.product(missed, g[d]);
  }
  while (!f.empty() && f.back().empty()) f.pop_back();
  return f;
}

// Collins and Brown's sequence. Each pseudo-remainder has a known factor, and without it the coefficients are minors.
LastSubresultant run_subresultants(const Steps& steps, CoefficientList f, CoefficientList g, const Execution& whole,
                                   Multipliers* multipliers) {
  const auto have_odd_degrees = [&] { return f.size() % 2 == 0 && g.size() % 2 == 0; };
  bool is_negative = f.size() < g.size() && have_odd_degrees();
  if (f.size() < g.size() && multipliers != nullptr) std::swap(multipliers->of_f, multipliers->of_g);
  if (f.size() < g.size()) f.swap(g);
  Value lead = steps.one();
  Value minor = steps.one();
  const auto length = static_cast<double>(g.size());
  while (g.size() > 1) {
    // The minors grow, so the late steps take longest.
    whole.progress(std::pow(1 - static_cast<double>(g.size()) / length, 2));
    const size_t gap = f.size() - g.size();
    is_negative ^= have_odd_degrees();
    CoefficientList rest = pseudo_remainder(steps, std::move(f), g, multipliers);
    if (rest.empty()) return {std::move(g), zero_terms(steps.ring)};
    const Value known = steps.product(lead, steps.power(minor, gap));
    for (Value& c : rest) {
      if (!c.empty() && !steps.is_one(known)) c = steps.quotient(c, known);
    }
    if (multipliers != nullptr)
      multipliers->of_f = std::exchange(multipliers->of_g, steps.quotient(multipliers->of_f, known));
    f = std::exchange(g, std::move(rest));
    lead = f.back().clone();
    if (gap != 0) minor = power_over_power(steps, lead, minor, gap);
  }
  Value resultant = f.size() == 1 ? steps.one() : power_over_power(steps, g[0], minor, f.size() - 1);
  return {std::move(g), is_negative ? negate_terms(steps.ring, resultant) : std::move(resultant)};
}

Value resultant_terms(const Call& call, const Value& f, const Value& g, size_t variable) {
  if (!f.is_shifted() && !g.is_shifted() && sole_variable(call.ring, f, g) == variable) {
    if (const auto number = univariate_resultant(call, f, g, variable)) return constant_terms(call.ring, *number);
  }
  return resultant_of_lists(call, Steps(call), coefficient_list(call, f, variable),
                            coefficient_list(call, g, variable));
}

// Modulo a prime the derivative may have a lower degree than usual, which changes the power of the leading coefficient.
Value discriminant_terms(const Call& call, const Value& f, size_t variable) {
  const Steps steps(call);
  const CoefficientList list = coefficient_list(call, f, variable);
  const Value derived = derivative_terms(call.ring, f, variable);
  if (derived.empty()) return zero_terms(call.ring);
  const size_t n = list.size() - 1;
  const size_t lost = n - 1 - exponent_range(call.ring, derived, variable).greatest;
  const Value lead = n % 4 >= 2 ? negate_terms(call.ring, list.back()) : list.back().clone();
  const Value factor = steps.power(list.back(), lost);
  const Value resultant = resultant_terms(call, f, derived, variable);
  return steps.quotient(lost == 0 ? resultant.clone() : steps.product(resultant, factor), lead);
}

}  // namespace sumset::detail
