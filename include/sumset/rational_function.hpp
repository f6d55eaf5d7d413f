#pragma once

#include <concepts>
#include <cstdint>
#include <memory>
#include <optional>
#include <ostream>
#include <string>
#include <sumset/files.hpp>
#include <sumset/polynomial.hpp>
#include <sumset/variable.hpp>
#include <type_traits>
#include <utility>
#include <vector>

namespace sumset {

namespace detail::untyped {
enum class FieldOperation { add, subtract, multiply, divide };

SUMSET_API SharedFraction fraction_of(PolynomialRef f);
SUMSET_API SharedFraction fraction_of(const PolynomialRing& ring, const AnyNumber& value);
SUMSET_API SharedValue numerator(FractionRef f);
SUMSET_API SharedValue denominator(FractionRef f, const Options& options);
SUMSET_API bool is_zero(const Fraction& f) noexcept;
SUMSET_API bool is_polynomial(const Fraction& f) noexcept;
/// The terms that it holds, which tell what an operation will cost.
SUMSET_API std::size_t terms_held(FractionRef f) noexcept;
SUMSET_API std::string to_string(FractionRef f);
SUMSET_API bool are_equal(FractionRef f, FractionRef g);
SUMSET_API SharedFraction negative(FractionRef f);
SUMSET_API SharedFraction combine(FieldOperation operation, FractionRef f, FractionRef g, const Options& options);
SUMSET_API SharedFraction pow(FractionRef f, std::int64_t exponent, const Options& options);
SUMSET_API SharedFraction derivative(FractionRef f, const Variable& variable, const Options& options);
SUMSET_API SharedFraction substitute(FractionRef f, ListRef<std::pair<Variable, FractionRef>> values,
                                     const Options& options);
SUMSET_API AnyNumber evaluate(FractionRef f, ListRef<AnyNumber> point);
SUMSET_API SharedFraction sum(FractionList summands, const Options& options);
SUMSET_API SharedFraction product(FractionList factors, const Options& options);
SUMSET_API SharedFraction dot(FractionList f, FractionList g, const Options& options);
SUMSET_API SharedFraction resultant(FractionRef f, FractionRef g, const Variable& variable, const Options& options);
SUMSET_API std::vector<std::pair<std::int64_t, SharedFraction>> series(FractionRef f, const Variable& variable,
                                                                       std::int64_t degree, FractionRef point,
                                                                       const Options& options);
SUMSET_API std::vector<std::vector<std::optional<AnyNumber>>> evaluate(FractionList all,
                                                                       ListRef<ListRef<AnyNumber>> points,
                                                                       const Options& options);
/// The denominator as it is held: a number, and powers of coprime polynomials.
SUMSET_API std::pair<Integer, std::vector<std::pair<SharedValue, std::uint64_t>>> powers_held(FractionRef f);
SUMSET_API SharedFraction determinant(ListRef<FractionList> rows, const Options& options);
SUMSET_API void write(std::ostream& out, FractionList all, FileFormat format, const Options& options);
}  // namespace detail::untyped

/// A quotient of polynomials over Z, Q or Z/p for a prime p, always in lowest terms. Other rings are refused with
/// InputError. It is immutable and cheap to copy. A division by zero throws DivisionByZero.
template <Coefficient C>
class RationalFunction {
 public:
  /// Its values at points. Over Z they are fractions.
  using Scalar = std::conditional_t<std::same_as<C, Integer>, Rational, C>;
  using Substitution = std::vector<std::pair<Variable, RationalFunction>>;

  RationalFunction(const Polynomial<C>& f) : RationalFunction(f.ring(), detail::untyped::fraction_of(f)) {}
  RationalFunction(const Polynomial<C>& numerator, const Polynomial<C>& denominator, const Options& options = {})
      : RationalFunction(RationalFunction(numerator).combine(Operation::divide, denominator, options)) {}
  // Declared so that a move copies, and never leaves an empty shell behind.
  RationalFunction(const RationalFunction&) = default;
  RationalFunction& operator=(const RationalFunction&) = default;

  [[nodiscard]] const Ring<C>& ring() const noexcept { return ring_; }
  /// Over Z and Q the two have coprime whole coefficients, and the denominator leads with a positive one. Modulo p it
  /// is monic. Neither has negative exponents. The denominator is multiplied out at each call.
  [[nodiscard]] Polynomial<C> numerator() const {
    return detail::Access::wrap(ring_, detail::untyped::numerator(*this));
  }
  [[nodiscard]] Polynomial<C> denominator(const Options& options = {}) const {
    return detail::Access::wrap(ring_, detail::untyped::denominator(*this, options));
  }
  [[nodiscard]] bool is_zero() const noexcept { return detail::untyped::is_zero(*value_); }
  /// Whether the denominator is a number.
  [[nodiscard]] bool is_polynomial() const noexcept { return detail::untyped::is_polynomial(*value_); }

  /// Such as "(x + 1)/(2*y)", or the numerator alone over 1. `Ring::parse_fraction` reads it back.
  [[nodiscard]] std::string to_string() const { return detail::untyped::to_string(ref()); }

  /// The Laurent expansion in powers of the variable less a point, up to a degree. It gives each power whose
  /// coefficient is not zero, rising from the pole.
  [[nodiscard]] std::vector<std::pair<std::int64_t, RationalFunction>> series(const Variable& variable,
                                                                              std::int64_t degree,
                                                                              const RationalFunction& point,
                                                                              const Options& options = {}) const {
    return detail::allocating([&] {
      std::vector<std::pair<std::int64_t, RationalFunction>> terms;
      for (auto& [power, value] : detail::untyped::series(ref(), variable, degree, point, options))
        terms.emplace_back(power, RationalFunction(ring_, std::move(value)));
      return terms;
    });
  }
  [[nodiscard]] auto series(const Variable& variable, std::int64_t degree, const Options& options = {}) const {
    return series(variable, degree, ring_.zero(), options);
  }

  // The operators, with options.
  friend RationalFunction add(const RationalFunction& f, const RationalFunction& g, const Options& options) {
    return f.combine(Operation::add, g, options);
  }
  friend RationalFunction multiply(const RationalFunction& f, const RationalFunction& g, const Options& options) {
    return f.combine(Operation::multiply, g, options);
  }
  friend RationalFunction pow(const RationalFunction& f, std::int64_t exponent, const Options& options = {}) {
    return {f.ring_, detail::untyped::pow(f.ref(), exponent, options)};
  }
  friend RationalFunction derivative(const RationalFunction& f, const Variable& variable, const Options& options = {}) {
    return {f.ring_, detail::untyped::derivative(f.ref(), variable, options)};
  }
  /// Replaces all the named variables at once.
  friend RationalFunction substitute(const RationalFunction& f, const Substitution& values,
                                     const Options& options = {}) {
    return {f.ring_, detail::untyped::substitute(f.ref(), values, options)};
  }
  /// Neither denominator may have the variable.
  friend RationalFunction resultant(const RationalFunction& f, const RationalFunction& g, const Variable& variable,
                                    const Options& options = {}) {
    return {f.ring_, detail::untyped::resultant(f.ref(), g.ref(), variable, options)};
  }
  friend Scalar evaluate(const RationalFunction& f, const std::vector<Scalar>& point) {
    return detail::number_as<Scalar>(detail::untyped::evaluate(f.ref(), point));
  }

  friend RationalFunction operator-(const RationalFunction& f) { return {f.ring_, detail::untyped::negative(f.ref())}; }
#define SUMSET_OPERATOR(sign, name)                                                                                  \
  friend RationalFunction operator sign(const RationalFunction& f, const RationalFunction& g) {                      \
    return f.combine(Operation::name, g, {});                                                                        \
  }                                                                                                                  \
  friend RationalFunction operator sign(const RationalFunction& f, const Scalar& c) { return f sign f.constant(c); } \
  friend RationalFunction operator sign(const Scalar& c, const RationalFunction& f) { return f.constant(c) sign f; } \
  RationalFunction& operator sign##=(const RationalFunction& g) { return *this = *this sign g; }                     \
  RationalFunction& operator sign##=(const Scalar& c) { return *this = *this sign c; }
  SUMSET_OPERATOR(+, add)
  SUMSET_OPERATOR(-, subtract)
  SUMSET_OPERATOR(*, multiply)
  SUMSET_OPERATOR(/, divide)
#undef SUMSET_OPERATOR

  /// Those of different rings are unequal.
  [[nodiscard]] bool operator==(const RationalFunction& g) const { return detail::untyped::are_equal(ref(), g.ref()); }
  [[nodiscard]] bool operator==(const Scalar& c) const { return *this == constant(c); }
  friend std::ostream& operator<<(std::ostream& out, const RationalFunction& f) { return out << f.to_string(); }

 private:
  friend detail::Access;
  using Operation = detail::untyped::FieldOperation;

  RationalFunction(const Ring<C>& ring, detail::SharedFraction value) noexcept
      : ring_(ring), value_(std::move(value)) {}
  [[nodiscard]] detail::FractionRef ref() const noexcept { return *this; }
  [[nodiscard]] RationalFunction constant(const Scalar& c) const {
    return {ring_, detail::untyped::fraction_of(detail::Access::context(ring_), c)};
  }
  [[nodiscard]] RationalFunction combine(Operation operation, const RationalFunction& g, const Options& options) const {
    return {ring_, detail::untyped::combine(operation, *this, g, options)};
  }

  Ring<C> ring_;
  detail::SharedFraction value_;
};

// These let a qualified call such as `sumset::pow(f, 2)` find the friends above, which win the tie with a template.
template <Coefficient C>
auto add(const RationalFunction<C>& f, const RationalFunction<C>& g, const Options& options) {
  return add(f, g, options);
}
template <Coefficient C>
auto multiply(const RationalFunction<C>& f, const RationalFunction<C>& g, const Options& options) {
  return multiply(f, g, options);
}
template <Coefficient C>
auto pow(const RationalFunction<C>& f, std::int64_t exponent, const Options& options = {}) {
  return pow(f, exponent, options);
}
template <Coefficient C, std::floating_point Real>
void pow(const RationalFunction<C>& f, Real exponent, const Options& options = {}) = delete;
template <Coefficient C>
auto derivative(const RationalFunction<C>& f, const Variable& variable, const Options& options = {}) {
  return derivative(f, variable, options);
}
template <Coefficient C>
auto substitute(const RationalFunction<C>& f, const typename RationalFunction<C>::Substitution& values,
                const Options& options = {}) {
  return substitute(f, values, options);
}
template <Coefficient C>
auto resultant(const RationalFunction<C>& f, const RationalFunction<C>& g, const Variable& variable,
               const Options& options = {}) {
  return resultant(f, g, variable, options);
}
template <Coefficient C>
auto evaluate(const RationalFunction<C>& f, const std::vector<typename RationalFunction<C>::Scalar>& point) {
  return evaluate(f, point);
}

namespace detail {

template <class F>
constexpr bool kIsRationalFunction = false;
template <Coefficient C>
inline constexpr bool kIsRationalFunction<RationalFunction<C>> = true;

}  // namespace detail

// These take the whole type as their parameter, so that `sum<Integer>({f, g})` can only mean polynomials.

/// Of at least one. It is mostly far faster than adding one after another.
template <class F>
requires detail::kIsRationalFunction<F>
[[nodiscard]] F sum(const std::vector<F>& summands, const Options& options = {}) {
  detail::SharedFraction value = detail::untyped::sum(detail::FractionList(summands), options);
  return detail::Access::wrap(summands[0].ring(), std::move(value));
}

template <class F>
requires detail::kIsRationalFunction<F>
[[nodiscard]] F product(const std::vector<F>& factors, const Options& options = {}) {
  detail::SharedFraction value = detail::untyped::product(detail::FractionList(factors), options);
  return detail::Access::wrap(factors[0].ring(), std::move(value));
}

/// The sum of the products `f[k] * g[k]`.
template <class F>
requires detail::kIsRationalFunction<F>
[[nodiscard]] F dot(const std::vector<F>& f, const std::vector<F>& g, const Options& options = {}) {
  detail::SharedFraction value = detail::untyped::dot(detail::FractionList(f), detail::FractionList(g), options);
  return detail::Access::wrap(f[0].ring(), std::move(value));
}

/// For each point, the value of each fraction, or nothing if it has a pole there. Modulo a prime, a batch of points
/// takes one inversion.
template <class F>
requires detail::kIsRationalFunction<F>
[[nodiscard]] auto evaluate(const std::vector<F>& all, const std::vector<std::vector<typename F::Scalar>>& points,
                            const Options& options = {}) {
  using Scalar = typename F::Scalar;
  auto found = detail::untyped::evaluate(detail::FractionList(all),
                                         detail::ListRef<detail::ListRef<detail::AnyNumber>>(points), options);
  return detail::allocating([&] {
    std::vector<std::vector<std::optional<Scalar>>> values(found.size());
    for (std::size_t k = 0; k < found.size(); ++k) {
      for (auto& value : found[k])
        values[k].push_back(value ? std::optional(detail::number_as<Scalar>(*std::move(value))) : std::nullopt);
    }
    return values;
  });
}

/// Of a square matrix with at least one row.
template <class F>
requires detail::kIsRationalFunction<F>
[[nodiscard]] F determinant(const std::vector<std::vector<F>>& rows, const Options& options = {}) {
  detail::SharedFraction value = detail::untyped::determinant(detail::ListRef<detail::FractionList>(rows), options);
  return detail::Access::wrap(rows[0][0].ring(), std::move(value));
}

/// As text or in the binary format. `Ring::parse_fractions` reads them back.
template <Coefficient C>
void write_fractions(std::ostream& out, const std::vector<RationalFunction<C>>& all, FileFormat format,
                     const Options& options = {}) {
  detail::untyped::write(out, detail::FractionList(all), format, options);
}

}  // namespace sumset
