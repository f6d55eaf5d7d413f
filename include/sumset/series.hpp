#pragma once

#include <functional>
#include <sumset/detail/analytic.hpp>

namespace sumset {

/// A lazy power series. Its homogeneous parts are computed when they are asked for, and once. Copies share them, and
/// several threads may read at once. The operators and functions are those of `detail::Analytic`.
template <Coefficient C>
class SUMSET_API Series : public detail::Analytic<Series<C>, C> {
 public:
  explicit Series(const Polynomial<C>& f);

  /// The solution of t = equation(t). Asking for a term that the equation does not determine throws MathError.
  static Series recursive(const Ring<C>& ring, const std::function<Series(const Series&)>& equation);
  /// The same with the constant term given, for an equation such as t = x + t^2 that determines only the others.
  static Series recursive(const Ring<C>& ring, const C& constant, const std::function<Series(const Series&)>& equation);

  // Declared so that a move copies, and never leaves an empty shell behind.
  Series(const Series&) = default;
  Series& operator=(const Series&) = default;

  [[nodiscard]] const Ring<C>& ring() const noexcept { return ring_; }
  /// The terms of that total degree.
  [[nodiscard]] Polynomial<C> homogeneous_part(std::int64_t degree, const Options& options = {}) const;
  /// The terms up to that total degree.
  [[nodiscard]] Polynomial<C> truncate(std::int64_t degree, const Options& options = {}) const;
  /// It may leave some variables free, with the weight 0 or no cap, if it keeps finitely many terms of each step.
  [[nodiscard]] Polynomial<C> truncate(const Truncation& truncation, const Options& options = {}) const;
  [[nodiscard]] C coefficient(const std::vector<std::int64_t>& exponents, const Options& options = {}) const;

  [[nodiscard]] C constant() const { return coefficient(std::vector<std::int64_t>(ring_.variables().size())); }

  /// `outer`, with its k-th variable replaced by the k-th of `inner`. Those share a ring. They have no constant
  /// terms, unless `outer` has been made from a polynomial.
  friend Series compose(const Series& outer, const std::vector<Series>& inner) { return outer.composed(inner); }

  /// The terms up to a total degree, from the least on, and then the order: "1 + x + 2*x^2 + O(x^3)". The text ends at
  /// a lower degree once it has `most_terms`. `<<` prints the same.
  [[nodiscard]] std::string to_string(std::int64_t degree = 5, std::size_t most_terms = 12) const;
  friend std::ostream& operator<<(std::ostream& out, const Series& f) { return out << f.to_string(); }

  Series& operator+=(const Series& g);
  Series& operator-=(const Series& g);
  Series& operator+=(const C& c) { return *this += constant_like(c); }
  Series& operator*=(const C& c);
  Series& operator/=(const C& c);

 private:
  friend detail::Analytic<Series, C>;
  Series(const Ring<C>& ring, std::shared_ptr<detail::SeriesNode> node) noexcept
      : ring_(ring), node_(std::move(node)) {}
  static Series solve(const Ring<C>& ring, const C* constant, const std::function<Series(const Series&)>& equation);
  [[nodiscard]] Series plus(const Series& g, bool subtract) const {
    return subtract ? Series(*this) -= g : Series(*this) += g;
  }
  [[nodiscard]] Series times(const Series& g) const;
  [[nodiscard]] Series raised(std::int64_t exponent) const;
  [[nodiscard]] Series over(const Series& g) const;
  [[nodiscard]] Series shifted(const C& c, bool negate) const { return (negate ? scaled(-1) : Series(*this)) += c; }
  [[nodiscard]] Series scaled(const C& c) const { return Series(*this) *= c; }
  [[nodiscard]] Series divided(const C& c) const { return Series(*this) /= c; }
  [[nodiscard]] Series under(const C& c) const { return constant_like(c).over(*this); }
  [[nodiscard]] Series constant_like(const C& c) const { return Series(ring_.constant(c)); }
  [[nodiscard]] Series apply(detail::Elementary function, int order) const;
  [[nodiscard]] Series conjugated() const;
  [[nodiscard]] Series power(const Rational& exponent) const;
  [[nodiscard]] Series real_power(double exponent) const { return power(Rational::from_double(exponent)); }
  [[nodiscard]] std::pair<Series, Series> sine_and_cosine() const { return {sin(*this), cos(*this)}; }
  [[nodiscard]] Series by_coefficients(const std::vector<C>& coefficients) const;
  [[nodiscard]] Series calculus(const Variable& variable, bool up) const;
  [[nodiscard]] Series composed(const std::vector<Series>& inner) const;

  Ring<C> ring_;
  std::shared_ptr<detail::SeriesNode> node_;
};

template <Coefficient C>
[[nodiscard]] Series<C> compose(const Series<C>& outer, const std::vector<Series<C>>& inner) {
  return compose(outer, inner);  // the friend
}

}  // namespace sumset
