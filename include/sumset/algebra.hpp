#pragma once

#include <cstdint>
#include <sumset/polynomial.hpp>
#include <sumset/variable.hpp>
#include <utility>
#include <vector>

// Gcds and elimination, over Z, Q and Z/p for a prime p. Other rings are refused with InputError. Of the options,
// `threads`, `memory`, `stop`, `progress` and `report` apply, and the GPU can be switched off.
namespace sumset {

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
[[nodiscard]] SUMSET_API Cofactors<C> cofactors(const Polynomial<C>& f, const Polynomial<C>& g,
                                                const Options& options = {});

template <Coefficient C>
[[nodiscard]] Polynomial<C> gcd(const Polynomial<C>& f, const Polynomial<C>& g, const Options& options = {}) {
  return cofactors(f, g, options).gcd;
}

/// Normalised as a gcd is.
template <Coefficient C>
[[nodiscard]] SUMSET_API Polynomial<C> lcm(const Polynomial<C>& f, const Polynomial<C>& g, const Options& options = {});

/// A polynomial as a constant times powers of coprime polynomials without repeated factors.
template <Coefficient C>
struct Squarefree {
  C constant;
  /// By rising multiplicity. They are normalised as a gcd is, and have no content.
  std::vector<std::pair<Polynomial<C>, std::int64_t>> factors;
};

template <Coefficient C>
[[nodiscard]] SUMSET_API Squarefree<C> squarefree(const Polynomial<C>& f, const Options& options = {});

/// Of a square matrix with at least one row.
template <Coefficient C>
[[nodiscard]] SUMSET_API Polynomial<C> determinant(const std::vector<std::vector<Polynomial<C>>>& rows,
                                                   const Options& options = {});

/// The determinant of Sylvester's matrix, with the rows of f first. It is zero if either is zero.
template <Coefficient C>
[[nodiscard]] SUMSET_API Polynomial<C> resultant(const Polynomial<C>& f, const Polynomial<C>& g,
                                                 const Variable& variable, const Options& options = {});

/// With the sign that makes it b^2 - 4 a c for the second degree. It is zero if f does not have the variable.
template <Coefficient C>
[[nodiscard]] SUMSET_API Polynomial<C> discriminant(const Polynomial<C>& f, const Variable& variable,
                                                    const Options& options = {});

}  // namespace sumset
