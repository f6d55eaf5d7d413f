#pragma once

#include <array>
#include <cstdint>
#include <sumset/polynomial.hpp>
#include <sumset/variable.hpp>
#include <utility>
#include <vector>

// Gcds and elimination, over Z, Q and Z/p for a prime p. Resultants and discriminants take any modulus. Other rings are
// refused with InputError. Of the options, `threads`, `memory`, `stop`, `progress` and `report` apply, and the GPU can
// be switched off.
namespace sumset {

namespace detail {

/// A constant times powers of polynomials.
struct UntypedPowers {
  AnyNumber constant;
  std::vector<std::pair<SharedValue, std::int64_t>> factors;
};

template <class Powers, class C>
Powers wrap_powers(const Ring<C>& ring, UntypedPowers found) {
  return allocating([&] {
    Powers powers{number_as<decltype(Powers::constant)>(std::move(found.constant)), {}};
    for (auto& [factor, exponent] : found.factors)
      powers.factors.emplace_back(Access::wrap(ring, std::move(factor)), exponent);
    return powers;
  });
}

namespace untyped {
SUMSET_API std::array<SharedValue, 3> cofactors(PolynomialRef f, PolynomialRef g, const Options& options);
SUMSET_API SharedValue gcd(PolynomialRef f, PolynomialRef g, const Options& options);
SUMSET_API SharedValue lcm(PolynomialRef f, PolynomialRef g, const Options& options);
SUMSET_API UntypedPowers squarefree(PolynomialRef f, const Options& options);
SUMSET_API SharedValue determinant(ListRef<PolynomialList> rows, const Options& options);
SUMSET_API SharedValue resultant(PolynomialRef f, PolynomialRef g, const Variable& variable, const Options& options);
SUMSET_API SharedValue discriminant(PolynomialRef f, const Variable& variable, const Options& options);
}  // namespace untyped
}  // namespace detail

/// A gcd, and the two operands divided by it.
template <Coefficient C>
struct Cofactors {
  Polynomial<C> gcd;
  Polynomial<C> first;
  Polynomial<C> second;
};

/// Over Z the gcd includes that of the contents, and leads with a positive coefficient. Elsewhere it is monic. In a
/// Laurent ring it has no monomial factor. All three are zero if both operands are.
template <Coefficient C>
[[nodiscard]] Cofactors<C> cofactors(const Polynomial<C>& f, const Polynomial<C>& g, const Options& options = {}) {
  auto [gcd, first, second] = detail::untyped::cofactors(f, g, options);
  return {detail::Access::wrap(f.ring(), std::move(gcd)), detail::Access::wrap(f.ring(), std::move(first)),
          detail::Access::wrap(f.ring(), std::move(second))};
}

template <Coefficient C>
[[nodiscard]] Polynomial<C> gcd(const Polynomial<C>& f, const Polynomial<C>& g, const Options& options = {}) {
  return detail::Access::wrap(f.ring(), detail::untyped::gcd(f, g, options));
}

/// Normalised as a gcd is.
template <Coefficient C>
[[nodiscard]] Polynomial<C> lcm(const Polynomial<C>& f, const Polynomial<C>& g, const Options& options = {}) {
  return detail::Access::wrap(f.ring(), detail::untyped::lcm(f, g, options));
}

/// A polynomial as a constant times powers of coprime polynomials without repeated factors.
template <Coefficient C>
struct Squarefree {
  C constant;
  /// By rising multiplicity. They are normalised as a gcd is, and have no content.
  std::vector<std::pair<Polynomial<C>, std::int64_t>> factors;
};

template <Coefficient C>
[[nodiscard]] Squarefree<C> squarefree(const Polynomial<C>& f, const Options& options = {}) {
  return detail::wrap_powers<Squarefree<C>>(f.ring(), detail::untyped::squarefree(f, options));
}

/// Of a square matrix with at least one row.
template <Coefficient C>
[[nodiscard]] Polynomial<C> determinant(const std::vector<std::vector<Polynomial<C>>>& rows,
                                        const Options& options = {}) {
  detail::SharedValue terms = detail::untyped::determinant(detail::ListRef<detail::PolynomialList>(rows), options);
  return detail::Access::wrap(rows[0][0].ring(), std::move(terms));
}

/// The determinant of Sylvester's matrix, with the rows of f first. It is zero if either is zero.
template <Coefficient C>
[[nodiscard]] Polynomial<C> resultant(const Polynomial<C>& f, const Polynomial<C>& g, const Variable& variable,
                                      const Options& options = {}) {
  return detail::Access::wrap(f.ring(), detail::untyped::resultant(f, g, variable, options));
}

/// With the sign that makes it b^2 - 4 a c for the second degree. It is zero if f does not have the variable.
template <Coefficient C>
[[nodiscard]] Polynomial<C> discriminant(const Polynomial<C>& f, const Variable& variable,
                                         const Options& options = {}) {
  return detail::Access::wrap(f.ring(), detail::untyped::discriminant(f, variable, options));
}

}  // namespace sumset
