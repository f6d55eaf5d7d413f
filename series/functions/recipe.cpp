#include "series/functions/recipe.hpp"

#include <cmath>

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
Number value_at(const Arithmetic& k, const char* name, double (*function)(double), const Number& at, int point,
                int value) {
  if (auto rounded = k.rounded_value(function, at)) return *std::move(rounded);
  if (!k.exact || at.exact != point) throw_no_expansion(k, name, at, function(k.to_double(at)));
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
    constexpr int kLargestShift = 1000;
    const auto is_far = [](double x) { return x != 0 && std::abs(std::ilogb(x)) > kFar; };
    if (k.exact || pivot.is_zero() || !(is_far(k.to_double(pivot)) || is_far(k.to_double(result)))) return;
    factor_ = k.power(k.from(2), std::clamp(-std::ilogb(k.to_double(pivot)), -kLargestShift, kLargestShift));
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

}  // namespace

Number degree_factor(const Arithmetic& k, u64 n, int power) {
  return power == 0 ? k.one() : power > 0 ? k.from(n) : k.divide(k.one(), k.from(n));
}

// g h = f
Recipe quotient_recipe(const Arithmetic& k, const Number& f0, const Number& g0) {
  if (g0.is_zero()) throw DivisionByZero("division by a series whose constant term is zero");
  constexpr size_t f = 0, g = 1, h = 2;
  const Number h0 = k.divide(f0, g0);
  const Scaling scaled(k, g0, h0);
  const Number r = k.divide(k.one(), scaled(g0));
  return scaled(Recipe{2, 3, {{h, 0, {{r, f}, {k.negate(k.multiply(h0, r)), g}}, {{k.negate(r), g, h}}}}, h0});
}

// Below, g is the function of f, d is the derivation of f, and e that of g.
Recipe function_recipe(const Arithmetic& k, Elementary function, const Number& f0, const Rational& exponent) {
  constexpr size_t f = 0, g = 1, d = 2, e = 3, u = 4;
  const Number one = k.one();
  const Recipe::Step derive{d, 1, {{one, f}}};
  const Recipe::Step integrate{g, -1, {{one, e}}};
  const auto twice = [&](const Number& x) { return k.add(x, x); };
  const auto sine = [&] { return value_at(k, "sin", std::sin, f0, 0, 0); };
  const auto cosine = [&] { return value_at(k, "cos", std::cos, f0, 0, 1); };
  switch (function) {
    case Elementary::exp: {  // e = d g
      const Number g0 = value_at(k, "exp", std::exp, f0, 0, 1);
      return {1, 3, {derive, {g, -1, {{g0, d}}, {{one, d, g}}}}, g0};
    }
    case Elementary::log: {  // e f = d
      const Number g0 = value_at(k, "log", std::log, f0, 1, 0);
      const Scaling scaled(k, f0, g0);
      const Number r = k.divide(one, scaled(f0));
      return scaled(Recipe{1, 4, {{d, 1, {{r, f}}}, {e, 0, {{one, d}}, {{k.negate(r), f, e}}}, integrate}, g0});
    }
    case Elementary::sqrt: {  // g g = f
      const Number g0 = power_at(k, f0, Rational(1, 2));
      const Number r = k.divide(one, twice(g0));
      return {1, 2, {{g, 0, {{r, f}}, {{k.negate(r), g, g}}}}, g0};
    }
    case Elementary::sin:
    case Elementary::cos: {  // each is the other's derivative, but for a sign
      const bool is_sine = function == Elementary::sin;
      const Number c0 = is_sine ? Number() : cosine();
      const Number s0 = sine();
      const size_t s = is_sine ? g : e;
      const size_t c = is_sine ? e : g;
      return {1,
              4,
              {derive, {s, -1, {{cosine(), d}}, {{one, d, c}}}, {c, -1, {{k.negate(s0), d}}, {{k.negate(one), d, s}}}},
              is_sine ? s0 : c0};
    }
    case Elementary::tan: {  // e = d (1 + g g), with the square in e's register
      const Number g0 = value_at(k, "tan", std::tan, f0, 0, 0);
      return {1,
              4,
              {derive,
               {g, -1, {{k.add(one, k.multiply(g0, g0)), d}}, {{one, d, e}}},
               {e, 0, {{twice(g0), g}}, {{one, g, g}}}},
              g0};
    }
    case Elementary::atan: {  // e u = d, with u = 1 + f f; for a large f, both sides are times s^2
      const Number g0 = value_at(k, "atan", std::atan, f0, 0, 0);
      const Scaling scaled(k, std::abs(k.to_double(f0)) > 1 ? f0 : one, one);
      const Number& s = scaled.factor();
      const Number r = k.divide(one, k.add(k.multiply(s, s), k.multiply(scaled(f0), scaled(f0))));
      return scaled(Recipe{1,
                           5,
                           {derive,
                            {u, 0, {{twice(scaled(f0)), f}}, {{one, f, f}}},
                            {e, 0, {{scaled(r), d}}, {{k.negate(r), u, e}}},
                            integrate},
                           g0});
    }
    default: {  // e f = exponent d g
      const Number g0 = power_at(k, f0, exponent);
      const Scaling scaled(k, f0, g0);
      const Number r = k.divide(one, scaled(f0));
      const Number a = k.multiply(k.from(exponent), r);
      return scaled(
          Recipe{1, 4, {derive, {e, 0, {{k.multiply(a, g0), d}}, {{a, d, g}, {k.negate(r), f, e}}}, integrate}, g0});
    }
  }
}

}  // namespace sumset::detail
