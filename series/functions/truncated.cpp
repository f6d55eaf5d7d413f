#include "series/functions/truncated.hpp"

#include <map>
#include <numeric>

#include "algebra/compose/substitute.hpp"
#include "algebra/division/divide.hpp"
#include "algebra/product/power.hpp"
#include "algebra/univariate/newton.hpp"
#include "common/base/limits.hpp"
#include "common/execution/monitor.hpp"
#include "common/polynomials/laurent.hpp"
#include "dispatch/analysis/size_bounds.hpp"
#include "series/functions/entire.hpp"
#include "series/functions/parts.hpp"
#include "series/functions/recipe_run.hpp"

namespace sumset::detail {
namespace {

void require_finite(const Call& call, const Value& f) {
  call.cutoff.admit(f.shift);
  SignedExponents exponents(call.ring, f);
  for (size_t i = 0; i < f.size(); ++i) {
    const auto term = exponents(i);
    if (call.cutoff.is_nilpotent(term) || std::all_of(term.begin(), term.end(), [](u64 e) { return e == 0; })) continue;
    throw MathError(
        "the series has infinitely many terms under this truncation: it drops no power of one of the argument's "
        "monomials");
  }
}

/// A bound on the total degree of all that the truncation keeps, if it has a simple one.
u64 last_degree(const Cutoff& cutoff) {
  if (cutoff.ring().laurent && !cutoff.has_ideal()) return cutoff.limit();  // see `split_by_degree`
  for (size_t v = 0; v < cutoff.ring().size(); ++v) {
    if (!cutoff.cap(v)) return kMaxDegree;
  }
  return cutoff.total_degree_bound();
}

Value run_recipe(const Call& call, Recipe recipe, std::initializer_list<const Value*> arguments) {
  const PolynomialRing& ring = call.ring;
  // Only multiples of the degrees' gcd occur, and the others need not be visited.
  std::vector<std::map<u64, HomogeneousPart>> given;
  u64 spacing = 0;
  u64 highest = 0;
  for (const Value* argument : arguments) {
    split_by_degree(call.cutoff, *argument, 1, [&, &parts = given.emplace_back()](u64 degree, Value part) {
      parts[degree] = share_part(std::move(part));
      spacing = std::gcd(spacing, degree);
      highest = std::max(highest, degree);
    });
  }
  const Value constant = call.cutoff.apply(constant_terms(ring, recipe.constant));
  if (spacing == 0) return constant.clone();

  std::deque<KnownParts> known(given.size());
  std::vector<const KnownParts*> registers;
  for (KnownParts& parts : known) {
    parts.push_back(nullptr);
    registers.push_back(&parts);
  }
  RecipeRun run(std::move(recipe), registers, spacing);
  const u64 last = last_degree(call.cutoff) / spacing;
  double bytes = 0;
  // Past twice the last part that is not zero, no two parts are left to multiply.
  for (size_t n = 1; n <= std::min(last, 2 * std::max<u64>(highest / spacing, run.last_nonzero())); ++n) {
    for (size_t a = 0; a < given.size(); ++a) {
      const auto found = given[a].find(n * spacing);
      known[a].push_back(found == given[a].end() ? nullptr : found->second);
    }
    poll_stop();
    run.advance(call);
    const HomogeneousPart& part = run.result()[n];
    bytes += 100 + (part ? 32.0 * static_cast<double>(part->keys.size() + part->coefficients.flat.size()) : 0);
    require_memory(bytes, call.execution.memory(), "this series");
  }
  return add_terms(ring, join_parts(ring, run.result(), 1, run.result().size()), constant);
}

/// How many powers of f less its constant term survive the truncation is not known beforehand.
Value by_taylor_series(const Call& call, Elementary function, int order, const Value& f) {
  const PolynomialRing& ring = call.ring;
  const Element f0{&ring.arithmetic, constant_term(ring, f)};
  std::vector<Element> coefficients = taylor_coefficients(function, order, f0, 1);
  require_finite(call, f);
  if (ring.arithmetic.characteristic() == 0) require_room_for_series(call.cutoff, f, call.execution.memory());
  const Value rest = subtract_terms(ring, f, constant_terms(ring, f0.value));
  BalancedSum sum(ring);
  double bytes = 0;
  Value power = call.cutoff.apply(constant_terms(ring, ring.arithmetic.one()));
  for (size_t k = 0; !power.empty(); ++k, power = multiply_terms(call, power, rest)) {
    poll_stop();
    // Modulo a prime, a coefficient that is not needed may not exist.
    if (k == coefficients.size())
      coefficients = taylor_coefficients(function, order, f0, ring.arithmetic.residues ? k + 1 : 2 * k);
    Value term = scale_terms(ring, power, coefficients[k].value);
    bytes += 100 + 8.0 * static_cast<double>(term.coefficients.limbs);
    require_memory(bytes, call.execution.memory(), "this series");
    sum.add(std::move(term));
  }
  return sum.finish();
}

/// In a Laurent ring, the monomial of the one term that no truncation drops a power of, unless that is a constant.
std::optional<Value> leading_unit(const Call& call, const Value& f) {
  if (!call.ring.laurent) return std::nullopt;
  call.cutoff.admit(f.shift);
  SignedExponents exponents(call.ring, f);
  std::optional<Value> unit;
  for (size_t i = 0; i < f.size(); ++i) {
    if (call.cutoff.is_nilpotent(exponents(i))) continue;
    if (unit) return std::nullopt;
    unit = single_term(call.ring, exponents(i), call.ring.arithmetic.one());
  }
  return unit && !is_constant(*unit) ? std::move(unit) : std::nullopt;
}

bool by_newton(const Call& call, std::optional<Elementary> function, const Value& f) {
  if (!call.cutoff.is_total_degree() || !prefers_newton(call.ring, function, call.cutoff.limit()) || f.size() < 2)
    return false;
  // A series in a high power of its variable is short, and Newton's iteration would not know.
  constexpr u64 kLowExponent = 16;
  return f.key(f.size() - (constant_term(call.ring, f).is_zero() ? 1 : 2))[0] <= kLowExponent;
}

/// Whether a series in one variable is long and dense, and a divisor so short that each term of the quotient is a few
/// operations on numbers. Residues are faster still by Newton's iteration.
bool suits_short_division(const Call& call, const Value& f, const Value& g) {
  constexpr size_t kShort = 4;
  return call.ring.size() == 1 && call.cutoff.is_total_degree() && g.size() <= kShort && f.size() > kShort &&
         call.cutoff.limit() / 8 < f.size() && !(call.ring.arithmetic.residues && by_newton(call, std::nullopt, g));
}

Value divide_by_short(const Call& call, const Value& f, const Value& g) {
  const PolynomialRing& ring = call.ring;
  const Arithmetic& k = ring.arithmetic;
  const Number g0 = constant_term(ring, g);
  std::vector<Number> terms(call.cutoff.limit() + 1);
  for (size_t i = 0; i < f.size(); ++i) {
    if (*f.key(i) < terms.size()) terms[*f.key(i)] = coefficient_at(ring, f, i);
  }
  std::vector<std::pair<u64, Number>> negated;
  for (size_t i = 0; i + 1 < g.size(); ++i) negated.emplace_back(*g.key(i), k.negate(coefficient_at(ring, g, i)));
  double bytes = 0;
  for (u64 n = 0; n < terms.size(); ++n) {
    poll_stop(n);
    for (const auto& [exponent, factor] : negated) {
      if (exponent > n) continue;
      const Number& earlier = terms[n - exponent];
      terms[n] = k.add(terms[n], factor.is_one() ? earlier : k.multiply(factor, earlier));
    }
    if (!g0.is_one()) terms[n] = k.divide(terms[n], g0);
    bytes += sizeof(Number) +
             static_cast<double>(terms[n].exact.numerator().bits() + terms[n].exact.denominator().bits()) / 4;
    require_memory(bytes, call.execution.memory(), "this series");
  }
  TermList list(ring);
  for (u64 n = terms.size(); n-- != 0;) list.add({&n, 1}, std::move(terms[n]));
  return list.finish();
}

}  // namespace

// Over Q, coefficients grow so fast that the recurrence's small factors win.
bool prefers_newton(const PolynomialRing& ring, std::optional<Elementary> function, u64 degree) {
  constexpr u64 kLeastDegree = 200;
  return ring.size() == 1 && degree >= kLeastDegree && ring.arithmetic.exact &&
         (!function || (ring.arithmetic.residues && (function == Elementary::exp || function == Elementary::log)));
}

Value apply_function(const Call& call, Elementary function, const Value& f, const Rational& exponent) {
  if (is_entire(function)) return by_taylor_series(call, function, checked_order(exponent), f);
  Recipe recipe = function_recipe(call.ring.arithmetic, function, constant_term(call.ring, f), exponent);
  require_finite(call, f);
  // Modulo a prime, a fractional or negative power may be a whole one.
  if (call.ring.arithmetic.characteristic() == 0 &&
      (function != Elementary::power || exponent.sign() < 0 || exponent.denominator() != 1))
    require_room_for_series(call.cutoff, f, call.execution.memory());
  if (by_newton(call, function, f)) return function == Elementary::exp ? newton_exp(call, f) : newton_log(call, f);
  return run_recipe(call, std::move(recipe), {&f});
}

Value divide_by_unit(const Call& call, const Value& f, const Value& g) {
  if (call.ring.laurent && g.size() == 1 && !is_constant(g)) return multiply_terms(call, f, power_terms(call, g, -1));
  if (const auto unit = leading_unit(call, g)) {
    const Value inverse = power_terms(call, *unit, -1);
    return multiply_terms(call, divide_by_unit(call, f, multiply_terms(call, g, inverse)), inverse);
  }
  // The recurrence takes the dividend's part of degree zero for a number.
  if (call.ring.laurent && !call.cutoff.is_total_degree() && !is_constant(f))
    return multiply_terms(call, f, divide_by_unit(call, constant_terms(call.ring, call.ring.arithmetic.one()), g));
  call.cutoff.admit(f.shift);
  Recipe recipe = quotient_recipe(call.ring.arithmetic, constant_term(call.ring, f), constant_term(call.ring, g));
  require_finite(call, g);
  if (!f.empty() && is_constant(f)) require_room_for_series(call.cutoff, g, call.execution.memory());
  if (suits_short_division(call, f, g)) return divide_by_short(call, f, g);
  if (!by_newton(call, std::nullopt, g)) return run_recipe(call, std::move(recipe), {&f, &g});
  Value inverse = newton_inverse(call, g);
  return is_constant(f) && recipe.constant.exact == constant_term(call.ring, inverse).exact
             ? std::move(inverse)
             : multiply_terms(call, f, inverse);
}

Value signed_power(const Call& call, const Value& f, i64 exponent) {
  if (exponent >= 0 || is_constant(f) || !call.cutoff.active() || (call.ring.laurent && f.size() == 1))
    return power_terms(call, f, exponent);
  if (const auto unit = leading_unit(call, f)) {
    const Value rest = multiply_terms(call, f, power_terms(call, *unit, -1));
    return multiply_terms(call, signed_power(call, rest, exponent), power_terms(call, *unit, exponent));
  }
  if (exponent == -1) return divide_by_unit(call, constant_terms(call.ring, call.ring.arithmetic.one()), f);
  return apply_function(call, Elementary::power, f, exponent);
}

Value over_powers(const Call& call, Value above, const Shift& shift, std::span<const Value* const> bases) {
  for (size_t v = 0; v < shift.size(); ++v) {
    if (shift[v] == 0) continue;
    const Value base = bases[v] != nullptr ? bases[v]->clone() : variable_terms(call.ring, v);
    const auto exponent = static_cast<i64>(shift[v]);
    above = call.cutoff.active() || base.size() <= 1
                ? multiply_terms(call, above, signed_power(call, base, -exponent))
                : exact_fraction(call.ring, above, power_terms(call, base, exponent), call.execution);
  }
  return above;
}

Value substitute_laurent(const Call& call, const Value& f, const std::vector<const Value*>& values) {
  if (!f.is_shifted() || are_all_numbers(values)) return substitute_terms(call, f, values);
  return over_powers(call, substitute_terms(call, without_shift(f), values), f.shift, values);
}

}  // namespace sumset::detail
