#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <sumset/elementary.hpp>
#include <sumset/error.hpp>
#include <sumset/ring.hpp>
#include <sumset/variable.hpp>
#include <utility>
#include <vector>

namespace sumset {
namespace detail {

template <class T, class C>
concept ScalarFor = std::convertible_to<const T&, C>;

/// The coefficients that lie on a line.
template <class C>
concept Ordered = !std::same_as<C, Modular> && !std::same_as<C, std::complex<double>>;

/// Whether there is one constant term to branch on. A batch has one for each member, and its own such functions.
template <class S>
concept Single = !std::same_as<S, JetBatch>;

/// The operators and functions that `Series`, `Jet` and `JetBatch` share, in terms of the few that each has of its own.
///
/// A function that has no expansion at the constant term throws MathError: log(x), or exp(1 + x) over the rationals.
template <class S, Coefficient C>
class Analytic {
 public:
  using Scalar = C;

  friend S operator+(const S& f) { return f; }
  friend S operator-(const S& f) { return scaled(f, C(-1)); }
  friend S operator+(const S& f, const S& g) { return plus(f, g, false); }
  friend S operator-(const S& f, const S& g) { return plus(f, g, true); }
  friend S operator*(const S& f, const S& g) { return times(f, g); }
  friend S operator/(const S& f, const S& g) { return over(f, g); }
  friend S& operator*=(S& f, const S& g) { return f = f * g; }
  friend S& operator/=(S& f, const S& g) { return f = f / g; }
  friend S inverse(const S& f) { return C(1) / f; }

  // These are templates so that a scalar is not first made into a jet.
  template <ScalarFor<C> T>
  friend S operator+(const S& f, const T& c) {
    return shifted(f, scalar(c), false);
  }
  template <ScalarFor<C> T>
  friend S operator-(const S& f, const T& c) {
    return shifted(f, -scalar(c), false);
  }
  template <ScalarFor<C> T>
  friend S operator*(const S& f, const T& c) {
    return scaled(f, scalar(c));
  }
  template <ScalarFor<C> T>
  friend S operator/(const S& f, const T& c) {
    return divided(f, scalar(c));
  }
  template <ScalarFor<C> T>
  friend S operator+(const T& c, const S& f) {
    return f + c;
  }
  template <ScalarFor<C> T>
  friend S operator-(const T& c, const S& f) {
    return shifted(f, scalar(c), true);
  }
  template <ScalarFor<C> T>
  friend S operator*(const T& c, const S& f) {
    return f * c;
  }
  template <ScalarFor<C> T>
  friend S operator/(const T& c, const S& f) {
    return under(scalar(c), f);
  }
  template <ScalarFor<C> T = C>
  friend S& operator-=(S& f, const T& c) {
    return f += -scalar(c);
  }

  // exp(f), log(f), and the others of <sumset/elementary.hpp>.
#define SUMSET_FUNCTION(name, description) \
  friend S name(const S& f) { return apply(f, Elementary::name); }
  SUMSET_FOR_EACH_FUNCTION(SUMSET_FUNCTION)
#undef SUMSET_FUNCTION
#define SUMSET_FUNCTION(name, description) \
  friend S name(int order, const S& f) { return apply(f, Elementary::name, order); }
  SUMSET_FOR_EACH_BESSEL(SUMSET_FUNCTION)
#undef SUMSET_FUNCTION

  /// The sine and the cosine. For a jet, both cost as much as one.
  friend std::pair<S, S> sincos(const S& f) { return sine_and_cosine(f); }
  /// Any function, given its Taylor coefficients at the constant term of f. Those that are not given are zero.
  friend S taylor(const S& f, const std::vector<C>& coefficients) { return by_coefficients(f, coefficients); }

  // These act on each coefficient, and stay in the ring.
  friend S conjugate(const S& f) { return conjugated(f); }
  friend S real(const S& f) {
    if constexpr (std::same_as<C, std::complex<double>>) return f * 0.5 + conjugate(f) * 0.5;
    return f;
  }
  friend S imag(const S& f) {
    if constexpr (std::same_as<C, std::complex<double>>) return real(f * C(0, -1));
    return constant_like(f, 0);
  }

  /// -f if its constant term is negative, and else f.
  friend S abs(const S& f) requires Ordered<C> && Single<S> { return f.constant() < C(0) ? -f : f; }
  friend S hypot(const S& x, const S& y) requires Single<S> {
    if constexpr (Floating<C>) {
      using std::abs;
      // The squares must stay in range.
      if (const auto size = std::max(abs(x.constant()), abs(y.constant())); size > 1e100 || (size < 1e-100 && size > 0))
        return sqrt(square(x / size) + square(y / size)) * size;
    }
    return sqrt(x * x + y * y);
  }
  /// The angle of the point (x, y). In an exact ring it must be 0 at the constant terms.
  friend S atan2(const S& y, const S& x) requires Ordered<C> && Single<S> {
    const C x0 = x.constant();
    const C y0 = y.constant();
    if (x0 == C(0) && y0 == C(0)) throw MathError("atan2 has no power series where both constant terms are 0");
    if constexpr (Floating<C>) {
      using std::abs, std::atan2;
      const S angle = abs(x0) >= abs(y0) ? atan(y / x) : -atan(x / y);
      return angle - angle.constant() + atan2(y0 + C(0), x0);
    } else {
      if (x0 <= C(0))
        throw MathError("atan2 has no power series there with coefficients in this ring; over R it has one");
      return atan(y / x);
    }
  }

  // `pow` below calls these.
  static S raise(const S& f, const Rational& exponent) {
    const auto whole = exponent.numerator().to_int64();
    if (exponent.denominator() != 1 || !whole || *whole == INT64_MIN) return power(f, exponent);
    return whole_power(f, *whole);
  }
  template <std::integral T>
  static S raise(const S& f, T exponent) {
    return sizeof(T) < sizeof(std::int64_t) ? whole_power(f, static_cast<std::int64_t>(exponent))
                                            : raise(f, Rational(exponent));
  }
  template <ScalarFor<C> T>
  requires(Floating<C> && !std::integral<T>) static S raise(const S& f, const T& exponent) {
    if constexpr (std::floating_point<T>) {
      const auto real = static_cast<double>(exponent);
      return std::isfinite(real) && std::trunc(real) != real ? real_power(f, real)
                                                             : raise(f, Rational::from_double(real));
    } else if constexpr (std::same_as<C, Quad>) {
      return raise(f, scalar(exponent).to_rational());
    } else {
      const C c = scalar(exponent);
      return std::imag(c) == 0 ? raise(f, std::real(c)) : exp(c * log(f));
    }
  }
  template <std::same_as<S> T>
  static S raise(const S& f, const T& g) {
    if constexpr (requires { g.is_constant(); } && !std::same_as<C, Modular>) {
      if (g.is_constant()) return raise(f, g.constant());
    }
    return exp(g * log(f));
  }
  template <ScalarFor<C> T, std::same_as<S> Exponent>
  static S raise_number(const T& c, const Exponent& g) {
    return raise(constant_like(g, scalar(c)), g);
  }

  /// The sum of df/dq dg/dp - df/dp dg/dq over pairs of names (q, p). With none given, the variables pair up in turn.
  /// The parameters of a jet space take no part in that. If it names none, those in its capped groups count as such.
  friend S poisson_bracket(const S& f, const S& g, std::vector<std::pair<std::string, std::string>> pairs = {}) {
    S sum = constant_like(f, 0) + constant_like(g, 0);
    if (pairs.empty()) {
      std::vector<std::string> names = sum.ring().variables();
      if constexpr (requires { sum.space(); }) {
        const auto& space = sum.space();
        for (const std::size_t v : space.parameters()) names[v].clear();
        for (const auto& group : space.truncation().groups()) {
          for (const std::size_t v : group.variables) {
            if (space.parameters().empty()) names[v].clear();
          }
        }
        if (std::erase(names, "") != 0 && names.empty())
          throw InputError("all variables are parameters or in groups; name the pairs");
      }
      if (names.size() % 2 != 0) throw InputError("an odd number of variables cannot pair up; name the pairs");
      for (std::size_t v = 0; v < names.size(); v += 2) pairs.emplace_back(names[v], names[v + 1]);
    }
    for (const auto& [q, p] : pairs) sum += derivative(f, q) * derivative(g, p) - derivative(f, p) * derivative(g, q);
    return sum;
  }
  /// A list in braces may mix names and positions.
  friend S poisson_bracket(const S& f, const S& g, std::initializer_list<std::pair<Variable, Variable>> pairs) {
    const std::vector<std::string>& names = f.ring().variables();
    std::vector<std::pair<std::string, std::string>> named;
    for (const auto& [q, p] : pairs) named.emplace_back(names[q.index_in(f.ring())], names[p.index_in(f.ring())]);
    return poisson_bracket(f, g, std::move(named));
  }

  friend S derivative(const S& f, const Variable& variable) { return calculus(f, variable, false); }
  /// The antiderivative that vanishes where the variable does.
  friend S integral(const S& f, const Variable& variable) { return calculus(f, variable, true); }

 protected:
  static const C& scalar(const C& c) { return c; }
  template <class T>
  static C scalar(const T& c) {
    return static_cast<C>(c);
  }

 private:
  static S square(const S& f) { return f * f; }
  static S whole_power(const S& f, std::int64_t exponent) {
    if (exponent == 0) return constant_like(f, 1);
    return exponent > 0 ? f.raised(exponent) : inverse(f).raised(-exponent);
  }

  // The friends above reach the private members of S through these.
  static S plus(const S& f, const S& g, bool subtract) { return f.plus(g, subtract); }
  static S times(const S& f, const S& g) { return f.times(g); }
  static S over(const S& f, const S& g) { return f.over(g); }
  static S shifted(const S& f, const C& c, bool negate) { return f.shifted(c, negate); }
  static S scaled(const S& f, const C& c) { return f.scaled(c); }
  static S divided(const S& f, const C& c) { return f.divided(c); }
  static S under(const C& c, const S& f) { return f.under(c); }
  static S constant_like(const S& f, const C& c) { return f.constant_like(c); }
  static S apply(const S& f, Elementary function, int order = 0) { return f.apply(function, order); }
  static S conjugated(const S& f) { return f.conjugated(); }
  static S power(const S& f, const Rational& exponent) { return f.power(exponent); }
  static S real_power(const S& f, double exponent) { return f.real_power(exponent); }
  static std::pair<S, S> sine_and_cosine(const S& f) { return f.sine_and_cosine(); }
  static S by_coefficients(const S& f, const std::vector<C>& coefficients) { return f.by_coefficients(coefficients); }
  static S calculus(const S& f, const Variable& variable, bool up) { return f.calculus(variable, up); }
};

template <class S>
concept AnalyticValue = std::derived_from<S, Analytic<S, typename S::Scalar>>;

}  // namespace detail

/// A power of a series, a jet or a batch. The exponent is a number, or a value of the same kind, which gives
/// exp(g log f) unless it is a constant jet. Only a negative or fractional power needs a constant term.
template <detail::AnalyticValue S, class Exponent>
requires requires(const S& f, const Exponent& exponent) { S::raise(f, exponent); }
[[nodiscard]] S pow(const S& f, const Exponent& exponent) { return S::raise(f, exponent); }
/// A number to the power of a series, a jet or a batch.
template <detail::AnalyticValue S, detail::ScalarFor<typename S::Scalar> Base>
[[nodiscard]] S pow(const Base& base, const S& exponent) {
  return S::raise_number(base, exponent);
}

// The functions of `Analytic` are friends, so that a number can stand for a jet in their arguments. These let a
// qualified call such as `sumset::exp(f)` find them too: each calls the friend, which wins the tie with a template.
#define SUMSET_FORWARD(name, parameters, arguments) \
  template <detail::AnalyticValue S>                \
  [[nodiscard]] auto name parameters {              \
    return name arguments;                          \
  }
#define SUMSET_FUNCTION(name, description) SUMSET_FORWARD(name, (const S& f), (f))
SUMSET_FOR_EACH_FUNCTION(SUMSET_FUNCTION)
#undef SUMSET_FUNCTION
#define SUMSET_FUNCTION(name, description) SUMSET_FORWARD(name, (int order, const S& f), (order, f))
SUMSET_FOR_EACH_BESSEL(SUMSET_FUNCTION)
#undef SUMSET_FUNCTION
SUMSET_FORWARD(inverse, (const S& f), (f))
SUMSET_FORWARD(sincos, (const S& f), (f))
SUMSET_FORWARD(conjugate, (const S& f), (f))
SUMSET_FORWARD(real, (const S& f), (f))
SUMSET_FORWARD(imag, (const S& f), (f))
SUMSET_FORWARD(abs, (const S& f), (f))
SUMSET_FORWARD(hypot, (const S& x, const S& y), (x, y))
SUMSET_FORWARD(atan2, (const S& y, const S& x), (y, x))
SUMSET_FORWARD(taylor, (const S& f, const std::vector<typename S::Scalar>& coefficients), (f, coefficients))
SUMSET_FORWARD(derivative, (const S& f, const Variable& variable), (f, variable))
SUMSET_FORWARD(integral, (const S& f, const Variable& variable), (f, variable))
SUMSET_FORWARD(poisson_bracket, (const S& f, const S& g), (f, g))
SUMSET_FORWARD(poisson_bracket, (const S& f, const S& g, std::initializer_list<std::pair<Variable, Variable>> pairs),
               (f, g, pairs))
#undef SUMSET_FORWARD

}  // namespace sumset
