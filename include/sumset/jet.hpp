#pragma once

#include <compare>
#include <concepts>
#include <cstdint>
#include <limits>
#include <ostream>
#include <span>
#include <string_view>
#include <sumset/detail/analytic.hpp>
#include <sumset/detail/counted.hpp>
#include <sumset/detail/jet_terms.hpp>
#include <sumset/polynomial.hpp>
#include <type_traits>
#include <vector>

namespace sumset {

template <Coefficient C>
class SUMSET_API Jet;

namespace detail {

struct JetAccess;

template <Coefficient C>
using JetEntry = std::conditional_t<Floating<C>, C, Rational>;

}  // namespace detail

/// A ring under a truncation that keeps finitely many monomials. The tables that make its arithmetic quick are made as
/// they are needed. It is immutable and cheap to copy. It has at most 2^24 monomials; a larger one throws
/// ResourceError.
template <Coefficient C>
class SUMSET_API JetSpace {
 public:
  /// Parameters are variables that no Poisson bracket pairs up, and that a map carries along without a component.
  JetSpace(const Ring<C>& ring, const Truncation& truncation, const std::vector<std::string>& parameters = {});
  /// With all monomials up to a total degree.
  template <std::integral Degree>
  JetSpace(const Ring<C>& ring, Degree order, const std::vector<std::string>& parameters = {})
      : JetSpace(ring, Truncation::degree(order), parameters) {}
  // Declared so that a move copies, and never leaves an empty shell behind.
  JetSpace(const JetSpace&) = default;
  JetSpace& operator=(const JetSpace&) = default;

  [[nodiscard]] const Ring<C>& ring() const noexcept;
  [[nodiscard]] const Truncation& truncation() const noexcept;
  /// The positions of its parameters, and those of its other variables. Both rise.
  [[nodiscard]] const std::vector<std::size_t>& parameters() const noexcept;
  [[nodiscard]] std::vector<std::size_t> coordinates() const;
  /// The number of monomials.
  [[nodiscard]] std::size_t dimension() const noexcept;
  /// The greatest total degree of a monomial.
  [[nodiscard]] std::int64_t order() const noexcept;
  /// Of each monomial, in the order of an array of coefficients: by degree, and within that in descending lex order.
  [[nodiscard]] std::vector<std::vector<std::int64_t>> exponents() const;

  [[nodiscard]] Jet<C> constant(const C& value) const;
  [[nodiscard]] Jet<C> variable(std::string_view name) const { return variable(ring().index(name)); }
  [[nodiscard]] Jet<C> variable(std::size_t index) const;
  /// All of them, which is the identity map.
  [[nodiscard]] std::vector<Jet<C>> variables() const;
  /// The terms of `f` that the truncation keeps.
  [[nodiscard]] Jet<C> jet(const Polynomial<C>& f) const;
  /// The same for a jet of another space, whose variables are matched by name.
  [[nodiscard]] Jet<C> jet(const Jet<C>& f) const;
  /// The same for a real jet in a complex space.
  template <std::same_as<double> Real>
  requires std::same_as<C, std::complex<double>>
  [[nodiscard]] Jet<C> jet(const Jet<Real>& f) const { return jet(to_complex(f)); }
  /// From a coefficient for each monomial, in the order of `exponents`.
  [[nodiscard]] Jet<C> from_coefficients(std::span<const C> coefficients) const;
  /// The same for each polynomial of a file or string.
  [[nodiscard]] std::vector<Jet<C>> parse_all(const Text& text, const Options& options = {}) const;

  [[nodiscard]] bool operator==(const JetSpace& other) const noexcept;

 private:
  friend detail::JetAccess;
  explicit JetSpace(const detail::Counted* shared) noexcept : owner_(shared) {}

  detail::Owner owner_;
};

/// A dense truncated series, for the many small operations of differential algebra. The operators and functions are
/// those of `detail::Analytic`. As with plain doubles, an overflow is not an error until `polynomial()` meets it.
template <Coefficient C>
class SUMSET_API Jet : public detail::Analytic<Jet<C>, C> {
 public:
  /// A plain number, zero by default. Its space has no variables, and it takes that of any jet it meets.
  Jet() requires(!std::same_as<C, Modular>) : Jet(number(C(0))) {}
  template <detail::ScalarFor<C> T>
  requires(!std::same_as<C, Modular>) Jet(const T& value) : Jet(number(this->scalar(value))) {}
  /// It stays in its space.
  template <detail::ScalarFor<C> T>
  Jet& operator=(const T& value) {
    return *this = constant_like(this->scalar(value));
  }

  [[nodiscard]] const JetSpace<C>& space() const noexcept { return space_; }
  [[nodiscard]] const Ring<C>& ring() const noexcept { return space_.ring(); }

  [[nodiscard]] C constant() const;
  explicit operator C() const { return constant(); }
  /// Whether all terms but the constant one are zero.
  [[nodiscard]] bool is_constant() const;
  /// Zero for a monomial that the truncation drops.
  [[nodiscard]] C coefficient(const std::vector<std::int64_t>& exponents) const;
  /// Throws InputError for a monomial that the truncation drops.
  void set_coefficient(const std::vector<std::int64_t>& exponents, const C& value);
  /// Of all monomials, in the order of `JetSpace::exponents`.
  [[nodiscard]] std::vector<C> coefficients() const;
  /// Those that are not zero, by ascending degree.
  [[nodiscard]] std::vector<Term<C>> terms() const;
  [[nodiscard]] Polynomial<C> polynomial() const;
  /// The terms of that total degree, and those up to it.
  [[nodiscard]] Jet homogeneous_part(std::int64_t degree) const;
  [[nodiscard]] Jet truncate(std::int64_t degree) const;
  /// The first and second derivatives at the origin.
  [[nodiscard]] std::vector<C> gradient() const;
  [[nodiscard]] std::vector<std::vector<C>> hessian() const;

  /// The p-norm of the coefficients, for a p from 1 up. By default it is their greatest magnitude.
  [[nodiscard]] double norm(double p = std::numeric_limits<double>::infinity()) const;
  /// The same for the terms of each degree, up to the space's order.
  [[nodiscard]] std::vector<double> order_norms(double p = std::numeric_limits<double>::infinity()) const;
  /// A lower and an upper bound of its real values where each variable lies in its range. With no box given, all lie
  /// between -1 and 1.
  [[nodiscard]] std::pair<double, double> bound(const std::vector<std::pair<double, double>>& box = {}) const;
  /// An estimate, not a bound, of the terms of the next order where no variable is larger than `radius`. It takes the
  /// norms of the orders to go on falling as they have, and is zero if they have plainly ended.
  [[nodiscard]] double truncation_error(double radius = 1) const;
  /// The same from the terms of each exponent of one variable. Halving the domain helps most where this is greatest.
  [[nodiscard]] double truncation_error(double radius, const Variable& variable) const;

  Jet& operator+=(const Jet& g) { return add(g, false); }
  Jet& operator-=(const Jet& g) { return add(g, true); }
  template <detail::ScalarFor<C> T = C>
  Jet& operator+=(const T& c) {
    return add_constant(this->scalar(c));
  }
  template <detail::ScalarFor<C> T = C>
  Jet& operator*=(const T& c) {
    return *this = scaled(this->scalar(c));
  }
  template <detail::ScalarFor<C> T = C>
  Jet& operator/=(const T& c) {
    return *this = divided(this->scalar(c));
  }

  /// Equality is that of all terms, but the order is that of the constant terms alone.
  [[nodiscard]] bool operator==(const Jet& g) const;
  template <detail::ScalarFor<C> T>
  [[nodiscard]] bool operator==(const T& c) const {
    return *this == constant_like(this->scalar(c));
  }
  friend auto operator<=>(const Jet& f, const Jet& g) requires detail::Ordered<C> {
    return f.constant() <=> g.constant();
  }
  template <detail::ScalarFor<C> T>
  requires detail::Ordered<C>
  friend auto operator<=>(const Jet& f, const T& c) { return f.constant() <=> static_cast<C>(c); }
  /// With the remainder of its constant term, as `std::fmod` gives it.
  friend Jet fmod(const Jet& f, double divisor) requires std::same_as<C, double> {
    if (divisor == 0) throw DivisionByZero();
    return f - f.constant() + std::fmod(f.constant(), divisor);
  }
  /// Whether all its coefficients are.
  friend bool isfinite(const Jet& f) { return f.is_finite(); }

  friend std::ostream& operator<<(std::ostream& out, const Jet& f) { return out << f.polynomial(); }

 private:
  friend detail::JetAccess;
  friend detail::Analytic<Jet, C>;

  /// The terms are made in their place.
  template <class Make>
  Jet(const JetSpace<C>& space, Make make) : space_(space), terms_(make()) {}
  static Jet number(const C& value);

  Jet& add(const Jet& g, bool subtract);
  Jet& add_constant(const C& c);
  [[nodiscard]] bool is_finite() const;
  [[nodiscard]] Jet plus(const Jet& g, bool subtract) const;
  [[nodiscard]] Jet times(const Jet& g) const;
  [[nodiscard]] Jet raised(std::int64_t exponent) const;
  [[nodiscard]] Jet over(const Jet& g) const;
  [[nodiscard]] Jet shifted(const C& c, bool negate) const;
  [[nodiscard]] Jet scaled(const C& c) const;
  [[nodiscard]] Jet divided(const C& c) const;
  [[nodiscard]] Jet under(const C& c) const;
  [[nodiscard]] Jet constant_like(const C& c) const { return space_.constant(c); }
  [[nodiscard]] Jet apply(detail::Elementary function, int order) const;
  [[nodiscard]] Jet conjugated() const;
  [[nodiscard]] Jet power(const Rational& exponent) const;
  [[nodiscard]] Jet real_power(double exponent) const;
  [[nodiscard]] std::pair<Jet, Jet> sine_and_cosine() const;
  [[nodiscard]] Jet by_coefficients(const std::vector<C>& coefficients) const;
  [[nodiscard]] Jet calculus(const Variable& variable, bool up) const;

  JetSpace<C> space_;
  detail::JetTerms<detail::JetEntry<C>> terms_;  // no entries if it has been moved from
};

template <Coefficient C>
[[nodiscard]] bool isfinite(const Jet<C>& f) {
  return isfinite(f);  // the friend
}

/// The same jet, in the space over C that has the same variables and truncation.
[[nodiscard]] SUMSET_API Jet<std::complex<double>> to_complex(const Jet<double>& f);

}  // namespace sumset

/// Generic code gets its tolerances from here.
template <>
struct std::numeric_limits<sumset::Jet<double>> : std::numeric_limits<double> {};
