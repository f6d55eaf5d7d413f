#pragma once

#include <sumset/polynomial.hpp>
#include <type_traits>
#include <utility>

namespace sumset {

namespace detail::untyped {
SUMSET_API SharedValue multiply(PolynomialRef f, PolynomialRef g, const Truncation& truncation, const Options& options);
SUMSET_API Plan plan_multiply(PolynomialRef f, PolynomialRef g, const Truncation& truncation, const Options& options);
SUMSET_API SharedValue sum(PolynomialList summands, const Options& options);
SUMSET_API SharedValue dot(PolynomialList f, PolynomialList g, const Truncation& truncation, const Options& options);
SUMSET_API SharedValue poisson_bracket(PolynomialRef f, PolynomialRef g,
                                       const std::vector<std::pair<Variable, Variable>>& pairs,
                                       const Truncation& truncation, const Options& options);
SUMSET_API SharedValue product(PolynomialList factors, const Truncation& truncation, const Options& options);
/// Null if there is a remainder.
SUMSET_API SharedValue divide_exact(PolynomialRef f, PolynomialRef g, const Options& options);
SUMSET_API SharedValue pow(PolynomialRef f, std::int64_t exponent, const Truncation& truncation,
                           const Options& options);
SUMSET_API SharedValue truncate(PolynomialRef f, const Truncation& truncation);
SUMSET_API SharedValue conjugate(PolynomialRef f);
SUMSET_API SharedValue real(PolynomialRef f);
SUMSET_API SharedValue imag(PolynomialRef f);
SUMSET_API SharedValue chop(PolynomialRef f, double size);
SUMSET_API SharedValue derivative(PolynomialRef f, const Variable& variable);
SUMSET_API SharedValue integral(PolynomialRef f, const Variable& variable);
SUMSET_API std::vector<std::int64_t> strides(PolynomialRef f);
SUMSET_API SharedValue scale_exponents(PolynomialRef f, const std::vector<std::int64_t>& strides, bool divides);
SUMSET_API SharedValue substitute(PolynomialRef f, ListRef<std::pair<Variable, PolynomialRef>> values,
                                  const Truncation& truncation, const Options& options);
SUMSET_API std::optional<std::uint64_t> checksum(PolynomialRef f);
}  // namespace detail::untyped

/// The terms of the product that the truncation keeps. docs/internals/engines.md says which engines skip the others.
template <Coefficient C>
[[nodiscard]] Polynomial<C> multiply(const Polynomial<C>& f, const Polynomial<C>& g, const Truncation& truncation,
                                     const Options& options = {}) {
  return detail::Access::wrap(f.ring(), detail::untyped::multiply(f, g, truncation, options));
}
template <Coefficient C>
[[nodiscard]] Polynomial<C> multiply(const Polynomial<C>& f, const Polynomial<C>& g, const Options& options = {}) {
  return multiply(f, g, Truncation::none(), options);
}

/// What `multiply` would do with the same arguments.
template <Coefficient C>
[[nodiscard]] Plan plan_multiply(const Polynomial<C>& f, const Polynomial<C>& g, const Truncation& truncation,
                                 const Options& options = {}) {
  return detail::untyped::plan_multiply(f, g, truncation, options);
}
template <Coefficient C>
[[nodiscard]] Plan plan_multiply(const Polynomial<C>& f, const Polynomial<C>& g, const Options& options = {}) {
  return plan_multiply(f, g, Truncation::none(), options);
}

/// The sum of one or more polynomials. It adds them in pairs of similar length, and so rounds otherwise than a loop.
template <Coefficient C>
[[nodiscard]] Polynomial<C> sum(const std::vector<Polynomial<C>>& summands, const Options& options = {}) {
  detail::SharedValue terms = detail::untyped::sum(detail::PolynomialList(summands), options);
  return detail::Access::wrap(summands[0].ring(), std::move(terms));
}

template <Coefficient C>
[[nodiscard]] Polynomial<C> sum(std::initializer_list<Polynomial<C>> summands, const Options& options = {}) {
  return sum(std::vector(summands), options);
}

/// The sum of the products `f[k] * g[k]`, of which there is at least one. Their term products go straight into the
/// terms of the sum, unless a product is so large and dense that it is faster alone.
template <Coefficient C>
[[nodiscard]] Polynomial<C> dot(const std::vector<Polynomial<C>>& f, const std::vector<Polynomial<C>>& g,
                                const Truncation& truncation, const Options& options = {}) {
  detail::SharedValue terms = detail::untyped::dot(f, g, truncation, options);
  return detail::Access::wrap(f[0].ring(), std::move(terms));
}
template <Coefficient C>
[[nodiscard]] Polynomial<C> dot(const std::vector<Polynomial<C>>& f, const std::vector<Polynomial<C>>& g,
                                const Options& options = {}) {
  return dot(f, g, Truncation::none(), options);
}

/// The sum of df/dq dg/dp - df/dp dg/dq over pairs (q, p) of variables. Without pairs, the ring's variables pair up in
/// their order: (q1, p1, q2, p2, ...). A truncation with groups, which may hold parameters, needs the pairs.
template <Coefficient C>
[[nodiscard]] Polynomial<C> poisson_bracket(const Polynomial<C>& f, const Polynomial<C>& g,
                                            const std::vector<std::pair<Variable, Variable>>& pairs = {},
                                            const Truncation& truncation = Truncation::none(),
                                            const Options& options = {}) {
  return detail::Access::wrap(f.ring(), detail::untyped::poisson_bracket(f, g, pairs, truncation, options));
}

/// The product of one or more factors. Doubles are multiplied from left to right, and exact rings in a fast order.
template <Coefficient C>
[[nodiscard]] Polynomial<C> product(const std::vector<Polynomial<C>>& factors, const Truncation& truncation,
                                    const Options& options = {}) {
  detail::SharedValue terms = detail::untyped::product(factors, truncation, options);
  return detail::Access::wrap(factors[0].ring(), std::move(terms));
}
template <Coefficient C>
[[nodiscard]] Polynomial<C> product(const std::vector<Polynomial<C>>& factors, const Options& options = {}) {
  return product(factors, Truncation::none(), options);
}
template <Coefficient C>
[[nodiscard]] Polynomial<C> product(std::initializer_list<Polynomial<C>> factors, const Options& options = {}) {
  return product(std::vector(factors), options);
}

/// The quotient, if `g` divides `f`. Throws MathError if `g` is zero, or its leading coefficient has no inverse modulo
/// M. Doubles divide as the exact fractions that they stand for, and the quotient is rounded.
template <Coefficient C>
[[nodiscard]] std::optional<Polynomial<C>> divide_exact(const Polynomial<C>& f, const Polynomial<C>& g,
                                                        const Options& options = {}) {
  detail::SharedValue quotient = detail::untyped::divide_exact(f, g, options);
  return quotient ? std::optional(detail::Access::wrap(f.ring(), std::move(quotient))) : std::nullopt;
}

template <Coefficient C>
struct DivisionResult {
  Polynomial<C> quotient;
  Polynomial<C> remainder;
};

/// f = quotient * g + remainder, and the leading term of `g` goes into no term of the remainder.
template <Coefficient C>
[[nodiscard]] DivisionResult<C> divide(const Polynomial<C>& f, const Polynomial<C>& g, const Options& options = {}) {
  auto [quotient, remainder] = detail::untyped::divide(f, g, options);
  return {detail::Access::wrap(f.ring(), std::move(quotient)), detail::Access::wrap(f.ring(), std::move(remainder))};
}

/// A power; 0^0 is 1. A negative one throws MathError unless `f` has an inverse.
template <Coefficient C>
[[nodiscard]] Polynomial<C> pow(const Polynomial<C>& f, std::int64_t exponent, const Truncation& truncation,
                                const Options& options = {}) {
  return detail::Access::wrap(f.ring(), detail::untyped::pow(f, exponent, truncation, options));
}
template <Coefficient C>
[[nodiscard]] Polynomial<C> pow(const Polynomial<C>& f, std::int64_t exponent, const Options& options = {}) {
  return pow(f, exponent, Truncation::none(), options);
}
/// A float would be cut to a whole number. Series and jets have fractional powers.
template <Coefficient C, std::floating_point Real, class... Rest>
void pow(const Polynomial<C>& f, Real exponent, const Rest&... rest) = delete;
template <Coefficient C, std::floating_point Real>
void pow(const Polynomial<C>& f, Real exponent, const Options& options) = delete;

/// The terms that a truncation keeps, or those up to a total degree.
template <Coefficient C>
[[nodiscard]] Polynomial<C> truncate(const Polynomial<C>& f, const Truncation& truncation) {
  return detail::Access::wrap(f.ring(), detail::untyped::truncate(f, truncation));
}
template <Coefficient C, std::integral Degree>
[[nodiscard]] Polynomial<C> truncate(const Polynomial<C>& f, Degree degree) {
  return truncate(f, Truncation::degree(degree));
}

/// For each variable, the gcd of its exponents; 1 if it does not occur. `deflate` can divide by these.
template <Coefficient C>
[[nodiscard]] std::vector<std::int64_t> strides(const Polynomial<C>& f) {
  return detail::untyped::strides(f);
}
/// Multiplies the exponents of each variable by a positive stride.
template <Coefficient C>
[[nodiscard]] Polynomial<C> inflate(const Polynomial<C>& f, const std::vector<std::int64_t>& strides) {
  return detail::Access::wrap(f.ring(), detail::untyped::scale_exponents(f, strides, false));
}
/// Divides the exponents of each variable by a positive stride. Throws MathError if one leaves a remainder.
template <Coefficient C>
[[nodiscard]] Polynomial<C> deflate(const Polynomial<C>& f, const std::vector<std::int64_t>& strides) {
  return detail::Access::wrap(f.ring(), detail::untyped::scale_exponents(f, strides, true));
}

/// Each acts on the coefficients, and leaves the variables and the ring as they are.
template <Coefficient C>
[[nodiscard]] Polynomial<C> conjugate(const Polynomial<C>& f) {
  return detail::Access::wrap(f.ring(), detail::untyped::conjugate(f));
}
template <Coefficient C>
[[nodiscard]] Polynomial<C> real(const Polynomial<C>& f) {
  return detail::Access::wrap(f.ring(), detail::untyped::real(f));
}
template <Coefficient C>
[[nodiscard]] Polynomial<C> imag(const Polynomial<C>& f) {
  return detail::Access::wrap(f.ring(), detail::untyped::imag(f));
}

/// Without the coefficients whose magnitude is below `size`. Real and imaginary parts are dropped one by one.
template <Coefficient C>
[[nodiscard]] Polynomial<C> chop(const Polynomial<C>& f, double size) {
  return detail::Access::wrap(f.ring(), detail::untyped::chop(f, size));
}

/// The partial derivative.
template <Coefficient C>
[[nodiscard]] Polynomial<C> derivative(const Polynomial<C>& f, const Variable& variable) {
  return detail::Access::wrap(f.ring(), detail::untyped::derivative(f, variable));
}

/// The antiderivative that vanishes where the variable does. Throws MathError unless it lies in the ring.
template <Coefficient C>
[[nodiscard]] Polynomial<C> integral(const Polynomial<C>& f, const Variable& variable) {
  return detail::Access::wrap(f.ring(), detail::untyped::integral(f, variable));
}

/// The value at a point, which has one coordinate for each variable.
template <Coefficient C>
[[nodiscard]] C evaluate(const Polynomial<C>& f, const std::vector<std::type_identity_t<C>>& point) {
  return detail::number_as<C>(detail::untyped::evaluate(f, point));
}

/// The value of a polynomial over Z or Q at a point of doubles. About ten digits are right however much cancels.
template <Coefficient C, std::same_as<double> Real>
requires std::same_as<C, Integer> || std::same_as<C, Rational>
[[nodiscard]] double evaluate(const Polynomial<C>& f, const std::vector<Real>& point) {
  return detail::untyped::evaluate_rounded(f, point);
}
template <Coefficient C, std::same_as<double> Real>
requires std::same_as<C, Integer> || std::same_as<C, Rational>
[[nodiscard]] double evaluate(const Polynomial<C>& f, std::initializer_list<Real> point) {
  return detail::untyped::evaluate_rounded(f, point);
}

/// Variables, each with its replacement.
template <Coefficient C, class Name = Variable>
using Substitution = std::vector<std::pair<Name, Polynomial<std::type_identity_t<C>>>>;

/// Replaces all these variables at once. A list in braces may mix names and positions: `{{"x", g}, {1, h}}`.
template <Coefficient C, std::convertible_to<Variable> Name = Variable>
[[nodiscard]] Polynomial<C> substitute(const Polynomial<C>& f, const Substitution<C, Name>& values,
                                       const Truncation& truncation, const Options& options = {}) {
  return detail::Access::wrap(f.ring(), detail::untyped::substitute(f, values, truncation, options));
}
template <Coefficient C, std::convertible_to<Variable> Name = Variable>
[[nodiscard]] Polynomial<C> substitute(const Polynomial<C>& f, const Substitution<C, Name>& values,
                                       const Options& options = {}) {
  return substitute(f, values, Truncation::none(), options);
}

/// One entry of a list in braces: a variable, and the polynomial or number that replaces it.
template <Coefficient C>
struct Replacement {
  Replacement(Variable name, const Polynomial<C>& f) : variable(std::move(name)), value(f) {}
  template <std::convertible_to<C> T>
  Replacement(Variable name, const T& number) : variable(std::move(name)), value(std::in_place_type<C>, number) {}

  Variable variable;
  std::variant<Polynomial<C>, C> value;
};

/// The same with numbers among the replacements: `substitute(f, {{"x", 1}, {"y", g}})`.
template <Coefficient C>
[[nodiscard]] Polynomial<C> substitute(const Polynomial<C>& f,
                                       std::initializer_list<Replacement<std::type_identity_t<C>>> values,
                                       const Truncation& truncation, const Options& options = {}) {
  Substitution<C> all;
  for (const auto& [variable, value] : values)
    all.emplace_back(variable, value.index() == 0 ? std::get<0>(value) : f.ring().constant(std::get<1>(value)));
  return substitute(f, all, truncation, options);
}
template <Coefficient C>
[[nodiscard]] Polynomial<C> substitute(const Polynomial<C>& f,
                                       std::initializer_list<Replacement<std::type_identity_t<C>>> values,
                                       const Options& options = {}) {
  return substitute(f, values, Truncation::none(), options);
}

/// The value at x_k = 10^9 + k, modulo 2^61 - 1 or the ring's modulus: a way to compare results too large to print.
/// Empty over doubles, and if 2^61 - 1 divides a denominator.
template <Coefficient C>
[[nodiscard]] std::optional<std::uint64_t> checksum(const Polynomial<C>& f) {
  return detail::untyped::checksum(f);
}

}  // namespace sumset
