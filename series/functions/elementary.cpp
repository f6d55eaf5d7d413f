#include "series/functions/elementary.hpp"

#include <cmath>
#include <sumset/error.hpp>

namespace sumset::detail {
namespace {

/// `real_value` is the function's value in doubles, which tells whether they would help.
[[noreturn]] void throw_no_expansion(const Arithmetic& k, const char* function, const Number& at,
                                     double real_value = NAN) {
  const bool doubles_help = k.grows() && std::isfinite(real_value);
  throw MathError(std::string(function) + " has no power series at the constant term " + k.to_string(at) +
                  (doubles_help ? " with coefficients in this ring; over R it has one" : ""));
}

/// The value of a function that is rational at one point only, unless doubles will do.
Number value_at(const Arithmetic& k, const char* name, Elementary function, const Number& at, int point, int value) {
  if (auto rounded = k.rounded_value(function, at)) return *std::move(rounded);
  if (!k.exact || at.exact != point) throw_no_expansion(k, name, at, value_of(function, k.to_double(at)));
  return k.from(value);
}

Number power_at(const Arithmetic& k, const Number& at, const Rational& exponent) {
  const char* const name = exponent == Rational(1, 2) ? "sqrt" : "this power";
  if (at.is_zero()) throw_no_expansion(k, name, at);
  if (at.is_one()) return at;
  if (auto power = k.fractional_power(at, exponent)) return *std::move(power);
  const double base = exponent.denominator() % 2 == 0 ? k.to_double(at) : std::abs(k.to_double(at));
  throw_no_expansion(k, name, at, std::pow(base, exponent.to_double()));
}

/// Some recurrences multiply by factors such as f0 / g0^2, which can leave the range of doubles although every term of
/// the result lies in it. They then run on their arguments times a power of two, which rounds nothing.
class Scaling {
 public:
  /// Brings `pivot` near one, if it or the result's constant term is far from that.
  Scaling(const Arithmetic& k, const Number& pivot, const Number& result) : k_(k), factor_(k.one()) {
    constexpr int kFar = 200;
    const auto is_far = [&](const Number& x) { return !x.is_zero() && std::abs(k.log2_size(x)) > kFar; };
    if (k.exact || pivot.is_zero() || !(is_far(pivot) || is_far(result))) return;
    const i64 largest = k.greatest_exponent() - 24;
    factor_ = k.power(k.from(2), std::clamp(-static_cast<i64>(std::floor(k.log2_size(pivot))), -largest, largest));
  }

  [[nodiscard]] const Number& factor() const { return factor_; }
  Number operator()(const Number& constant) const {
    return factor_.is_one() ? constant : k_.multiply(constant, factor_);
  }

  /// Makes the steps read scaled copies of the arguments.
  Recipe operator()(Recipe recipe) const {
    if (factor_.is_one()) return recipe;
    const auto redirect = [&](size_t& source) { source += source < recipe.arguments ? recipe.registers : 0; };
    for (Recipe::Step& step : recipe.steps) {
      for (Recipe::Linear& linear : step.linear) redirect(linear.source);
      for (Recipe::Inner& inner : step.inner) {
        redirect(inner.x);
        redirect(inner.y);
      }
    }
    for (size_t a = 0; a < recipe.arguments; ++a)
      recipe.steps.insert(recipe.steps.begin(), {recipe.registers + a, 0, {{factor_, a}}});
    recipe.registers += recipe.arguments;
    return recipe;
  }

 private:
  const Arithmetic& k_;
  Number factor_;
};

// The registers of the recipes below: g is the function of f, d is the derivation of f, and e that of g. A step is
// {target, power of n, {{factor, register}...}, {{factor, x, y}...}}.
namespace recipes {

constexpr size_t f = 0, g = 1, d = 2, e = 3, u = 4;

Recipe::Step derive(const Arithmetic& k) { return {d, 1, {{k.one(), f}}}; }
Recipe::Step integrate(const Arithmetic& k) { return {g, -1, {{k.one(), e}}}; }

Recipe of_one_argument(Number g0, std::vector<Recipe::Step> steps) {
  size_t last = g;
  for (const Recipe::Step& step : steps) last = std::max(last, step.target);
  return {.arguments = 1, .registers = last + 1, .steps = std::move(steps), .constant = std::move(g0)};
}

// e = d g
Recipe exp(const Arithmetic& k, const Number& f0) {
  const Number g0 = value_at(k, "exp", Elementary::exp, f0, 0, 1);
  return of_one_argument(g0, {derive(k), {g, -1, {{g0, d}}, {{k.one(), d, g}}}});
}

// e f = d
Recipe log(const Arithmetic& k, const Number& f0) {
  const Number g0 = value_at(k, "log", Elementary::log, f0, 1, 0);
  const Scaling scaled(k, f0, g0);
  const Number r = k.divide(k.one(), scaled(f0));
  return scaled(of_one_argument(g0, {{d, 1, {{r, f}}}, {e, 0, {{k.one(), d}}, {{k.negate(r), f, e}}}, integrate(k)}));
}

// g g = f
Recipe sqrt(const Arithmetic& k, const Number& f0) {
  const Number g0 = power_at(k, f0, Rational(1, 2));
  const Number r = k.divide(k.one(), k.add(g0, g0));
  return of_one_argument(g0, {{g, 0, {{r, f}}, {{k.negate(r), g, g}}}});
}

// Each is the other's derivative, but for a sign. The one that is not asked for goes into e's register.
Recipe sine_and_cosine(const Arithmetic& k, const Number& s0, const Number& c0, size_t s, size_t c) {
  return of_one_argument(
      s == g ? s0 : c0,
      {derive(k), {s, -1, {{c0, d}}, {{k.one(), d, c}}}, {c, -1, {{k.negate(s0), d}}, {{k.negate(k.one()), d, s}}}});
}

Recipe sin(const Arithmetic& k, const Number& f0) {
  const Number s0 = value_at(k, "sin", Elementary::sin, f0, 0, 0);
  return sine_and_cosine(k, s0, value_at(k, "cos", Elementary::cos, f0, 0, 1), g, e);
}

Recipe cos(const Arithmetic& k, const Number& f0) {
  const Number c0 = value_at(k, "cos", Elementary::cos, f0, 0, 1);
  return sine_and_cosine(k, value_at(k, "sin", Elementary::sin, f0, 0, 0), c0, e, g);
}

// The derivation of g is d (1 + g g), with the square in e's register.
Recipe tan(const Arithmetic& k, const Number& f0) {
  const Number g0 = value_at(k, "tan", Elementary::tan, f0, 0, 0);
  return of_one_argument(g0, {derive(k),
                              {g, -1, {{k.add(k.one(), k.multiply(g0, g0)), d}}, {{k.one(), d, e}}},
                              {e, 0, {{k.add(g0, g0), g}}, {{k.one(), g, g}}}});
}

// e u = d, with u = 1 + f f. For a large f, both sides are times s^2.
Recipe atan(const Arithmetic& k, const Number& f0) {
  const Number g0 = value_at(k, "atan", Elementary::atan, f0, 0, 0);
  const Scaling scaled(k, k.log2_size(f0) > 0 ? f0 : k.one(), k.one());
  const Number& s = scaled.factor();
  const Number r = k.divide(k.one(), k.add(k.multiply(s, s), k.multiply(scaled(f0), scaled(f0))));
  return scaled(of_one_argument(g0, {derive(k),
                                     {u, 0, {{k.add(scaled(f0), scaled(f0)), f}}, {{k.one(), f, f}}},
                                     {e, 0, {{scaled(r), d}}, {{k.negate(r), u, e}}},
                                     integrate(k)}));
}

// e f = exponent d g
Recipe power(const Arithmetic& k, const Number& f0, const Rational& exponent) {
  const Number g0 = power_at(k, f0, exponent);
  const Scaling scaled(k, f0, g0);
  const Number r = k.divide(k.one(), scaled(f0));
  const Number a = k.multiply(k.from(exponent), r);
  return scaled(of_one_argument(
      g0, {derive(k), {e, 0, {{k.multiply(a, g0), d}}, {{a, d, g}, {k.negate(r), f, e}}}, integrate(k)}));
}

}  // namespace recipes
}  // namespace

Recipe function_recipe(const Arithmetic& k, Elementary function, const Number& f0, const Rational& exponent) {
  switch (function) {
#define SUMSET_CASE(name, description) \
  case Elementary::name: return recipes::name(k, f0);
    SUMSET_FOR_EACH_ELEMENTARY(SUMSET_CASE)
#undef SUMSET_CASE
    case Elementary::power: break;
  }
  return recipes::power(k, f0, exponent);
}

// g h = f
Recipe quotient_recipe(const Arithmetic& k, const Number& f0, const Number& g0) {
  if (g0.is_zero()) throw DivisionByZero("division by a series whose constant term is zero");
  constexpr size_t f = 0, g = 1, h = 2;
  const Number h0 = k.divide(f0, g0);
  const Scaling scaled(k, g0, h0);
  const Number r = k.divide(k.one(), scaled(g0));
  return scaled(Recipe{.arguments = 2,
                       .registers = 3,
                       .steps = {{h, 0, {{r, f}, {k.negate(k.multiply(h0, r)), g}}, {{k.negate(r), g, h}}}},
                       .constant = h0});
}

}  // namespace sumset::detail
