#pragma once

#include <functional>
#include <sumset/analytic.hpp>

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
  /// The truncation must keep finitely many monomials.
  [[nodiscard]] Polynomial<C> truncate(const Truncation& truncation, const Options& options = {}) const;
  [[nodiscard]] C coefficient(const std::vector<std::int64_t>& exponents, const Options& options = {}) const;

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
  [[nodiscard]] Series times(const Series& g) const;
  [[nodiscard]] Series raised(std::int64_t exponent) const;
  [[nodiscard]] Series over(const Series& g) const;
  [[nodiscard]] Series constant_like(const C& c) const { return Series(ring_.constant(c)); }
  [[nodiscard]] Series apply(detail::Elementary function, const Rational& exponent) const;
  [[nodiscard]] Series calculus(std::size_t variable, bool up) const;

  Ring<C> ring_;
  std::shared_ptr<detail::SeriesNode> node_;
};

}  // namespace sumset
