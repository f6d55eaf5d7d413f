#pragma once

#include "common/polynomials/polynomial_ring.hpp"

// Maps that take monomials to monomials: renaming, reordering and dropping variables, and putting monomials for them.
// Keys are linear in the exponents, so the image of a key is a sum of multiples of the variables' images.

namespace sumset::detail {

/// Each power of the variable `source` adds `times` to the exponent of `target`.
struct Move {
  size_t source;
  size_t target;
  u64 times = 1;
};

struct MonomialMap {
  const PolynomialRing& from;
  const PolynomialRing& to;
  /// By ascending source. A variable that has none is set to one.
  std::vector<Move> moves;
};

/// The terms that share their exponents in some variables, without those variables.
struct TermGroup {
  std::vector<u64> exponents;
  Value terms;
};

/// The image of `f`, with like terms added up. The coefficients belong to the ring `from`, and stay in it. `degrees`
/// has the degree of `f` in each variable, or more. No term's image passes the limit on degrees.
Value map_monomials(const MonomialMap& map, const Value& f, const std::vector<u64>& degrees);

/// The same, apart for each monomial in the variables `outer`, from the greatest in lex order. No group is empty.
std::vector<TermGroup> map_in_groups(const MonomialMap& map, const Value& f, const std::vector<u64>& degrees,
                                     const std::vector<size_t>& outer);

/// The coefficients of `f` as a polynomial in one variable.
std::vector<TermGroup> coefficients_in(const PolynomialRing& ring, const Value& f, size_t variable);
/// The same for every exponent from zero up to the variable's degree, which is given.
std::vector<Value> dense_coefficients(const PolynomialRing& ring, const Value& f, size_t variable, u64 degree);

/// Gives the coefficients other keys, which may come in any order and more than once.
Numerators collect(const Arithmetic& arithmetic, const Support& keys, const Coefficients& c);

}  // namespace sumset::detail
