#pragma once

#include <sumset/elementary.hpp>
#include <sumset/error.hpp>
#include <sumset/polynomial.hpp>

namespace sumset {

namespace detail {

/// The operators and functions that `Series` and `Jet` share, in terms of the few that each has of its own.
///
/// A function that has no expansion at the constant term throws MathError: log(x), or exp(1 + x) over the rationals.
template <class S, Coefficient C>
class Analytic {
 public:
  friend S operator-(const S& f) { return f * C(-1); }
  friend S operator+(S f, const S& g) { return f += g; }
  friend S operator-(S f, const S& g) { return f -= g; }
  friend S operator*(const S& f, const S& g) { return times(f, g); }
  friend S operator/(const S& f, const S& g) { return over(f, g); }
  friend S operator+(S f, const C& c) { return f += c; }
  friend S operator-(S f, const C& c) { return f += -c; }
  friend S operator*(S f, const C& c) { return f *= c; }
  friend S operator/(S f, const C& c) { return f /= c; }
  friend S operator+(const C& c, S f) { return f += c; }
  friend S operator-(const C& c, const S& f) { return -f + c; }
  friend S operator*(const C& c, S f) { return f *= c; }
  friend S operator/(const C& c, const S& f) { return constant_like(f, c) / f; }
  friend S& operator-=(S& f, const C& c) { return f += -c; }
  friend S& operator*=(S& f, const S& g) { return f = f * g; }
  friend S& operator/=(S& f, const S& g) { return f = f / g; }

  friend S inverse(const S& f) { return C(1) / f; }
  // exp(f), log(f), and the others of <sumset/elementary.hpp>.
#define SUMSET_FUNCTION(name, description) \
  friend S name(const S& f) { return apply(f, Elementary::name); }
  SUMSET_FOR_EACH_ELEMENTARY(SUMSET_FUNCTION)
#undef SUMSET_FUNCTION

  /// Only a negative or fractional power needs a constant term.
  friend S pow(const S& f, const Rational& exponent) {
    const auto whole = exponent.numerator().to_int64();
    if (exponent.denominator() != 1 || !whole || *whole == INT64_MIN) return apply(f, Elementary::power, exponent);
    if (*whole <= 0) return *whole == 0 ? constant_like(f, 1) : pow(inverse(f), -exponent);
    return raised(f, *whole);
  }
  template <std::floating_point T>
  requires Floating<C>
  friend S pow(const S& f, T exponent) { return pow(f, Rational::from_double(exponent)); }

  /// The sum of df/dq dg/dp - df/dp dg/dq over pairs of names (q, p). With none given, the variables pair up in turn.
  friend S poisson_bracket(const S& f, const S& g, std::vector<std::pair<std::string, std::string>> pairs = {}) {
    const std::vector<std::string>& names = f.ring().variables();
    if (pairs.empty()) {
      if (names.size() % 2 != 0) throw InputError("an odd number of variables cannot pair up; name the pairs");
      for (std::size_t v = 0; v < names.size(); v += 2) pairs.emplace_back(names[v], names[v + 1]);
    }
    S sum = constant_like(f, 0);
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

 private:
  static S times(const S& f, const S& g) { return f.times(g); }
  static S raised(const S& f, std::int64_t exponent) { return f.raised(exponent); }
  static S over(const S& f, const S& g) { return f.over(g); }
  static S constant_like(const S& f, const C& c) { return f.constant_like(c); }
  static S apply(const S& f, Elementary function, const Rational& exponent = {}) { return f.apply(function, exponent); }
  static S calculus(const S& f, const Variable& variable, bool up) {
    return f.calculus(variable.index_in(f.ring()), up);
  }
};

}  // namespace detail
}  // namespace sumset
