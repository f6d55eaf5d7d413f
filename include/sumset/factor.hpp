#pragma once

#include <optional>
#include <string>
#include <sumset/algebra.hpp>
#include <sumset/rational_function.hpp>

// Factors and partial fractions, over Z, Q and Z/p for a prime p. The rings and options are those of algebra.hpp.
namespace sumset {

namespace detail::untyped {
SUMSET_API UntypedPowers factor(PolynomialRef f, const Options& options);
SUMSET_API UntypedPowers factor(FractionRef f, const Options& options);
SUMSET_API std::vector<UntypedPowers> factor(PolynomialList all, const Options& options);
SUMSET_API std::vector<UntypedPowers> factor(FractionList all, const Options& options);
SUMSET_API UntypedPowers factor_denominator(FractionRef f, const Options& options);
SUMSET_API std::string to_factored_string(FractionRef f, const Options& options);
/// Null unless it is a square.
SUMSET_API SharedValue square_root(PolynomialRef f, const Options& options);
SUMSET_API std::array<SharedFraction, 3> extended_gcd(PolynomialRef f, PolynomialRef g, const Variable& variable,
                                                      const Options& options);
/// In all variables if that is null.
SUMSET_API std::vector<SharedFraction> apart(FractionRef f, const Variable* variable, const Options& options);
}  // namespace detail::untyped

/// A constant times powers of irreducible polynomials. The constant is not split into primes.
template <Coefficient C, class Constant = C>
struct Factors {
  Constant constant;
  /// Over Z they have no content and lead with a positive coefficient, and elsewhere they are monic. They go by rising
  /// multiplicity, then by rising total degree, and then term by term.
  std::vector<std::pair<Polynomial<C>, std::int64_t>> factors;
};

/// Over Z the constant of a fraction is rational.
template <Coefficient C>
using FractionFactors = Factors<C, typename RationalFunction<C>::Scalar>;

/// Zero has the constant zero. In a Laurent ring a variable may have a negative multiplicity.
template <Coefficient C>
[[nodiscard]] Factors<C> factor(const Polynomial<C>& f, const Options& options = {}) {
  return detail::wrap_powers<Factors<C>>(f.ring(), detail::untyped::factor(detail::PolynomialRef(f), options));
}

/// The factors of the denominator have negative multiplicities.
template <Coefficient C>
[[nodiscard]] FractionFactors<C> factor(const RationalFunction<C>& f, const Options& options = {}) {
  return detail::wrap_powers<FractionFactors<C>>(f.ring(), detail::untyped::factor(detail::FractionRef(f), options));
}

/// Of each of some polynomials or fractions of one ring. It tries the factors that it has found already, which is
/// faster where they share many.
template <class F>
[[nodiscard]] auto factor(const std::vector<F>& all, const Options& options = {}) {
  using List = std::conditional_t<detail::kIsRationalFunction<F>, detail::FractionList, detail::PolynomialList>;
  using Each = decltype(factor(all[0]));
  std::vector<detail::UntypedPowers> found = detail::untyped::factor(List(all), options);
  return detail::allocating([&] {
    std::vector<Each> results;
    results.reserve(found.size());
    for (auto& powers : found) results.push_back(detail::wrap_powers<Each>(all[0].ring(), std::move(powers)));
    return results;
  });
}

/// The factors of `f.denominator()`, which is never multiplied out. They go by degree and terms alone, and over Q too
/// they have coprime whole coefficients.
template <Coefficient C>
[[nodiscard]] Factors<C> factor_denominator(const RationalFunction<C>& f, const Options& options = {}) {
  return detail::wrap_powers<Factors<C>>(f.ring(), detail::untyped::factor_denominator(f, options));
}

/// With those factors, such as "(x + 1)/(2)/(y)/(x - y)^3". `Ring::parse_fraction` reads it back.
template <Coefficient C>
[[nodiscard]] std::string to_factored_string(const RationalFunction<C>& f, const Options& options = {}) {
  return detail::untyped::to_factored_string(f, options);
}

/// Empty unless f is a square. The root leads with a positive coefficient, or modulo a prime with the lesser residue.
template <Coefficient C>
[[nodiscard]] std::optional<Polynomial<C>> square_root(const Polynomial<C>& f, const Options& options = {}) {
  detail::SharedValue root = detail::untyped::square_root(f, options);
  if (root == nullptr) return std::nullopt;
  return detail::Access::wrap(f.ring(), std::move(root));
}

/// `gcd` is `first` f + `second` g.
template <Coefficient C>
struct ExtendedGcd {
  RationalFunction<C> gcd;
  RationalFunction<C> first;
  RationalFunction<C> second;
};

/// For polynomials in one variable whose coefficients are fractions in the others. The gcd is monic, and the two
/// multipliers have the least degrees. All three are zero if both operands are.
template <Coefficient C>
[[nodiscard]] ExtendedGcd<C> extended_gcd(const Polynomial<C>& f, const Polynomial<C>& g, const Variable& variable,
                                          const Options& options = {}) {
  auto [gcd, first, second] = detail::untyped::extended_gcd(f, g, variable, options);
  return {detail::Access::wrap(f.ring(), std::move(gcd)), detail::Access::wrap(f.ring(), std::move(first)),
          detail::Access::wrap(f.ring(), std::move(second))};
}

/// Partial fractions in one variable, with the others as parameters. The first is a polynomial in it, which may be
/// zero. Each other has a power of one irreducible polynomial in it below, and a lower degree than that above.
template <Coefficient C>
[[nodiscard]] std::vector<RationalFunction<C>> apart(const RationalFunction<C>& f, const Variable& variable,
                                                     const Options& options = {}) {
  return detail::Access::wrap(f.ring(), detail::untyped::apart(f, &variable, options));
}

/// Partial fractions in all variables. The first is a polynomial, which may be zero. Each other has only factors of the
/// denominator of f below it, which have a common zero and are algebraically independent.
template <Coefficient C>
[[nodiscard]] std::vector<RationalFunction<C>> apart(const RationalFunction<C>& f, const Options& options = {}) {
  return detail::Access::wrap(f.ring(), detail::untyped::apart(f, nullptr, options));
}

}  // namespace sumset
