#include "series/functions/truncated.hpp"

#include <map>
#include <numeric>

#include "algebra/power.hpp"
#include "common/base/limits.hpp"
#include "common/base/monitor.hpp"
#include "dispatch/analysis/size_bounds.hpp"
#include "series/functions/newton.hpp"
#include "series/functions/parts.hpp"
#include "series/functions/recipe_run.hpp"

namespace sumset::detail {
namespace {

void require_finite(const Call& call, const Value& f) {
  ExponentReader exponents(call.ring, f);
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
    split_by_degree(ring, *argument, 1, [&, &parts = given.emplace_back()](u64 degree, Value part) {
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
    check_stop(call.options);
    run.advance(call);
    const HomogeneousPart& part = run.result()[n];
    bytes += 100 + (part ? 32.0 * static_cast<double>(part->keys.size() + part->coefficients.flat.size()) : 0);
    require_memory(bytes, call.options.memory, "this series");
  }
  return add_terms(ring, join_parts(ring, run.result(), 1, run.result().size()), constant);
}

bool by_newton(const Call& call, std::optional<Elementary> function, const Value& f) {
  if (!call.cutoff.is_total_degree() || !prefers_newton(call.ring, function, call.cutoff.limit()) || f.size() < 2)
    return false;
  // A series in a high power of its variable is short, and Newton's iteration would not know.
  constexpr u64 kLowExponent = 16;
  return f.key(f.size() - (constant_term(call.ring, f).is_zero() ? 1 : 2))[0] <= kLowExponent;
}

}  // namespace

// Over Q, coefficients grow so fast that the recurrence's small factors win.
bool prefers_newton(const PolynomialRing& ring, std::optional<Elementary> function, u64 degree) {
  constexpr u64 kLeastDegree = 200;
  return ring.size() == 1 && degree >= kLeastDegree && ring.arithmetic.exact &&
         (!function || (ring.arithmetic.residues && (function == Elementary::exp || function == Elementary::log)));
}

Value apply_function(const Call& call, Elementary function, const Value& f, const Rational& exponent) {
  Recipe recipe = function_recipe(call.ring.arithmetic, function, constant_term(call.ring, f), exponent);
  require_finite(call, f);
  // Modulo a prime, a fractional or negative power may be a whole one.
  if (call.ring.arithmetic.characteristic() == 0 &&
      (function != Elementary::power || exponent.sign() < 0 || exponent.denominator() != 1))
    require_room_for_series(call.cutoff, f, call.options.memory);
  if (by_newton(call, function, f)) return function == Elementary::exp ? newton_exp(call, f) : newton_log(call, f);
  return run_recipe(call, std::move(recipe), {&f});
}

Value divide_by_unit(const Call& call, const Value& f, const Value& g) {
  Recipe recipe = quotient_recipe(call.ring.arithmetic, constant_term(call.ring, f), constant_term(call.ring, g));
  require_finite(call, g);
  if (!f.empty() && is_constant(f)) require_room_for_series(call.cutoff, g, call.options.memory);
  if (!by_newton(call, std::nullopt, g)) return run_recipe(call, std::move(recipe), {&f, &g});
  Value inverse = newton_inverse(call, g);
  return is_constant(f) && recipe.constant.exact == constant_term(call.ring, inverse).exact
             ? std::move(inverse)
             : multiply_terms(call, f, inverse);
}

Value signed_power(const Call& call, const Value& f, i64 exponent) {
  if (exponent >= 0 || is_constant(f) || !call.cutoff.active()) return power_terms(call, f, exponent);
  validate(call.options);
  if (exponent == -1) return divide_by_unit(call, constant_terms(call.ring, call.ring.arithmetic.one()), f);
  return apply_function(call, Elementary::power, f, exponent);
}

}  // namespace sumset::detail
