#pragma once

#include "series/functions/constants.hpp"

// The recurrence of each elementary function, written once for lazy series, truncated polynomials, jets and batches.
//
// A recurrence works on registers, which are series. For each degree n from 1 up, its steps in turn set
//
//     target_n = n^power * (sum of factor * register_n  +  sum of factor * (x_1 y_(n-1) + ... + x_(n-1) y_1))
//
// Multiplying part n by n is Euler's derivation, which turns a function's differential equation into such steps. No
// step reads a constant term. The registers hold the series in whatever form suits them, and offer
//
//     begin(target, power)       starts the target's part
//     add(Linear), add(Inner)    add a summand; the linear ones come first
//     end()                      completes the part
//
// For a batch the numbers are only known once its program runs. So whatever depends on a number's value is left to a
// function of constants.hpp, which series/batches/symbol.hpp overloads.
namespace sumset::detail {

template <class T>
struct Linear {
  T factor;
  size_t source;
};

template <class T>
struct Inner {
  T factor;
  size_t x;
  size_t y;
};

/// `steps(registers)` runs one degree, on the arguments times `scale`.
template <class T, class Steps>
struct Recurrence {
  T constant;
  T scale;
  Steps steps;
};

namespace recurrences {

// The arguments come first, and then the result. So g is the function of f; d is the derivation of f, and e that of g.
constexpr size_t f = 0, g = 1, d = 2, e = 3, u = 4;
constexpr size_t kRegisters = 5;

template <class Registers, class... Summands>
void step(Registers& registers, size_t target, int power, const Summands&... summands) {
  registers.begin(target, power);
  (registers.add(summands), ...);
  registers.end();
}

template <class T, class Steps>
Recurrence<T, Steps> make(const T& constant, const T& scale, Steps steps) {
  return {constant, scale, std::move(steps)};
}

// e = d (g + c), where c is 0 or 1. The constant term of that sum is `slope`.
template <class T>
auto exponential(const T& g0, const T& slope) {
  const T one = like(g0, 1);
  return make(g0, one, [=](auto& all) {
    step(all, d, 1, Linear<T>{one, f});
    step(all, g, -1, Linear<T>{slope, d}, Inner<T>{one, d, g});
  });
}

template <class T>
auto exp(const T& f0) {
  const T g0 = value_at(Elementary::exp, f0);
  return exponential(g0, g0);
}

template <class T>
auto expm1(const T& f0) {
  const T g0 = value_at(Elementary::expm1, f0);
  return exponential(g0, value_at(Elementary::exp, f0));
}

// e (f + c) = factor d, where c is 0 or 1. The constant term of that sum is `pivot`.
template <class T>
auto logarithm(const T& pivot, const T& g0, const T& factor) {
  const T one = like(pivot, 1);
  const T scale = scale_for(pivot, g0);
  return make(g0, scale, [=, r = one / (pivot * scale)](auto& all) {
    step(all, d, 1, Linear<T>{r, f});
    step(all, e, 0, Linear<T>{factor, d}, Inner<T>{-r, f, e});
    step(all, g, -1, Linear<T>{one, e});
  });
}

template <class T>
auto log(const T& f0) {
  return logarithm(f0, value_at(Elementary::log, f0), like(f0, 1));
}

template <class T>
auto log1p(const T& f0) {
  return logarithm(like(f0, 1) + f0, value_at(Elementary::log1p, f0), like(f0, 1));
}

template <class T>
auto log_to_base(const T& f0, Elementary function, int base) {
  require_floats(function, f0);
  return logarithm(f0, value_at(function, f0), like(f0, 1) / value_at(Elementary::log, like(f0, base)));
}

template <class T>
auto log2(const T& f0) {
  return log_to_base(f0, Elementary::log2, 2);
}

template <class T>
auto log10(const T& f0) {
  return log_to_base(f0, Elementary::log10, 10);
}

// g g = f
template <class T>
auto sqrt(const T& f0) {
  const T one = like(f0, 1);
  require_nonzero(f0, Elementary::sqrt, f0);
  const T g0 = value_at(Elementary::sqrt, f0);
  return make(g0, one, [r = one / (g0 + g0)](auto& all) { step(all, g, 0, Linear<T>{r, f}, Inner<T>{-r, g, g}); });
}

// e f = exponent d g. The caller knows best how to take the power of f0, which is not zero.
template <class T>
auto power(const T& f0, const T& exponent, const T& g0) {
  const T one = like(f0, 1);
  const T scale = scale_for(f0, g0);
  const T r = one / (f0 * scale);
  return make(g0, scale, [=, a = exponent * r](auto& all) {
    step(all, d, 1, Linear<T>{one, f});
    step(all, e, 0, Linear<T>{a * g0, d}, Inner<T>{a, d, g}, Inner<T>{-r, f, e});
    step(all, g, -1, Linear<T>{one, e});
  });
}

template <class T>
auto cbrt(const T& f0) {
  require_nonzero(f0, Elementary::cbrt, f0);
  return power(f0, like(f0, 1) / like(f0, 3), value_at(Elementary::cbrt, f0));
}

/// The register that holds the cosine beside the sine, and so on.
constexpr size_t kPartner = e;

// The derivative of g is `up` times its partner, and that of the partner is `down` times g.
template <class T>
auto with_partner(const T& g0, const T& partner, int up, int down) {
  const T one = like(g0, 1);
  return make(g0, one, [=, a = like(g0, up), b = like(g0, down)](auto& all) {
    step(all, d, 1, Linear<T>{one, f});
    step(all, g, -1, Linear<T>{a * partner, d}, Inner<T>{a, d, kPartner});
    step(all, kPartner, -1, Linear<T>{b * g0, d}, Inner<T>{b, d, g});
  });
}

template <class T>
auto sin(const T& f0) {
  const T g0 = value_at(Elementary::sin, f0);
  return with_partner(g0, value_at(Elementary::cos, f0), 1, -1);
}

template <class T>
auto cos(const T& f0) {
  const T g0 = value_at(Elementary::cos, f0);
  return with_partner(g0, value_at(Elementary::sin, f0), -1, 1);
}

template <class T>
auto sinh(const T& f0) {
  const T g0 = value_at(Elementary::sinh, f0);
  return with_partner(g0, value_at(Elementary::cosh, f0), 1, 1);
}

template <class T>
auto cosh(const T& f0) {
  const T g0 = value_at(Elementary::cosh, f0);
  return with_partner(g0, value_at(Elementary::sinh, f0), 1, 1);
}

// e = d u, with u = 1 + sign g g. Its constant term is 1 / cos^2, since the sum would cancel where g0^2 nears -sign.
template <class T>
auto tangent(const T& f0, Elementary function, Elementary cosine, int sign) {
  const T one = like(f0, 1);
  const T g0 = value_at(function, f0);
  const T secant = secant_at(cosine, f0);
  return make(g0, one, [=, u0 = secant * secant, s = like(f0, sign)](auto& all) {
    step(all, d, 1, Linear<T>{one, f});
    step(all, g, -1, Linear<T>{u0, d}, Inner<T>{one, d, u});
    step(all, u, 0, Linear<T>{s * (g0 + g0), g}, Inner<T>{s, g, g});
  });
}

template <class T>
auto tan(const T& f0) {
  return tangent(f0, Elementary::tan, Elementary::cos, 1);
}

template <class T>
auto tanh(const T& f0) {
  return tangent(f0, Elementary::tanh, Elementary::cosh, -1);
}

// e u = d, with u = 1 + sign f f. For a large f, both sides are times the square of the scale.
template <class T>
auto inverse_tangent(const T& f0, Elementary function, int sign) {
  const T one = like(f0, 1);
  const T g0 = value_at(function, f0);
  const T scale = scale_if_large(f0);
  const T x = f0 * scale;
  const T r = one / (sign > 0 ? sum_of_squares(scale, x) : (scale - x) * (scale + x));
  return make(g0, scale, [=, s = like(f0, sign)](auto& all) {
    step(all, d, 1, Linear<T>{one, f});
    step(all, u, 0, Linear<T>{s * (x + x), f}, Inner<T>{s, f, f});
    step(all, e, 0, Linear<T>{r * scale, d}, Inner<T>{-r, u, e});
    step(all, g, -1, Linear<T>{one, e});
  });
}

template <class T>
auto atan(const T& f0) {
  return inverse_tangent(f0, Elementary::atan, 1);
}

template <class T>
auto atanh(const T& f0) {
  return inverse_tangent(f0, Elementary::atanh, -1);
}

// f is a sine or cosine of g, and u is its derivative by g. So e u = d, and the derivation of u is sign f e.
template <class T>
auto inverse_sine(const T& f0, const T& g0, const T& u0, int sign) {
  const T one = like(f0, 1);
  return make(g0, one, [=, r = one / u0, s = like(f0, sign)](auto& all) {
    step(all, d, 1, Linear<T>{one, f});
    step(all, e, 0, Linear<T>{r, d}, Inner<T>{-r, u, e});
    step(all, u, -1, Linear<T>{s * f0, e}, Inner<T>{s, f, e});
    step(all, g, -1, Linear<T>{one, e});
  });
}

/// The root of a b, which is `partner` of g0. That itself would be less accurate, but tells the sign.
template <class T>
T root_of_product(Elementary function, const T& f0, const T& a, const T& b, Elementary partner, const T& g0) {
  require_nonzero(a, function, f0);
  require_nonzero(b, function, f0);
  return on_branch_of(partner, g0, value_at(Elementary::sqrt, a) * value_at(Elementary::sqrt, b));
}

template <class T>
auto asin(const T& f0) {
  const T one = like(f0, 1);
  const T g0 = value_at(Elementary::asin, f0);
  return inverse_sine(f0, g0, root_of_product(Elementary::asin, f0, one - f0, one + f0, Elementary::cos, g0), -1);
}

template <class T>
auto acos(const T& f0) {
  const T one = like(f0, 1);
  const T g0 = value_at(Elementary::acos, f0);
  return inverse_sine(f0, g0, -root_of_product(Elementary::acos, f0, one - f0, one + f0, Elementary::sin, g0), -1);
}

template <class T>
auto asinh(const T& f0) {
  const T one = like(f0, 1);
  const T g0 = value_at(Elementary::asinh, f0);
  const T scale = scale_if_large(f0);
  const T square = sum_of_squares(scale, f0 * scale);
  return inverse_sine(f0, g0, root_of_product(Elementary::asinh, f0, square, one, Elementary::cosh, g0) / scale, 1);
}

template <class T>
auto acosh(const T& f0) {
  const T one = like(f0, 1);
  const T g0 = value_at(Elementary::acosh, f0);
  return inverse_sine(f0, g0, root_of_product(Elementary::acosh, f0, f0 - one, f0 + one, Elementary::sinh, g0), 1);
}

// e = d u, where u is the bell curve, whose derivation is -2 f e.
template <class T>
auto error_function(const T& f0, Elementary function, int sign) {
  require_floats(function, f0);
  const T one = like(f0, 1);
  const T g0 = value_at(function, f0);
  const T root_of_quarter_pi = value_at(Elementary::sqrt, value_at(Elementary::atan, one));
  const T x = within_reach(f0);
  const T u0 = like(f0, sign) * value_at(Elementary::exp, -(x * x)) / root_of_quarter_pi;
  return make(g0, one, [=, s = like(f0, -2)](auto& all) {
    step(all, d, 1, Linear<T>{one, f});
    step(all, e, 0, Linear<T>{u0, d}, Inner<T>{one, d, u});
    step(all, u, -1, Linear<T>{s * x, e}, Inner<T>{s, f, e});
    step(all, g, -1, Linear<T>{one, e});
  });
}

template <class T>
auto erf(const T& f0) {
  return error_function(f0, Elementary::erf, 1);
}

template <class T>
auto erfc(const T& f0) {
  return error_function(f0, Elementary::erfc, -1);
}

// f g = c, for a number c and an f that needs no scale.
template <class T>
auto reciprocal(const T& c, const T& f0) {
  require_unit(f0);
  const T one = like(f0, 1);
  const T g0 = c / f0;
  return make(g0, one, [=, r = one / f0](auto& all) { step(all, g, 0, Linear<T>{-(g0 * r), f}, Inner<T>{-r, f, g}); });
}

// g h = f, with the two arguments f and g.
template <class T>
auto quotient(const T& f0, const T& g0) {
  require_unit(g0);
  constexpr size_t h = 2;
  const T h0 = f0 / g0;
  const T scale = scale_for(g0, h0);
  return make(h0, scale, [=, r = like(g0, 1) / (g0 * scale)](auto& all) {
    step(all, h, 0, Linear<T>{r, f}, Linear<T>{-(h0 * r), g}, Inner<T>{-r, g, h});
  });
}

}  // namespace recurrences

/// Calls `use` with the recurrence of an elementary row of the table, at the constant term f0. Throws MathError if it
/// has no expansion there.
template <class T, class Use>
auto with_recurrence(Elementary function, const T& f0, Use use) {
  switch (function) {
#define SUMSET_CASE(name, description) \
  case Elementary::name: return use(recurrences::name(f0));
    SUMSET_FOR_EACH_ELEMENTARY(SUMSET_CASE)
#undef SUMSET_CASE
#define SUMSET_CASE(name, description) case Elementary::name:
    SUMSET_FOR_EACH_ENTIRE(SUMSET_CASE)
    SUMSET_FOR_EACH_BESSEL(SUMSET_CASE)
#undef SUMSET_CASE
    case Elementary::power: break;
  }
  throw InputError("this function has no recurrence of its own");
}

}  // namespace sumset::detail
