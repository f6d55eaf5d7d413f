#pragma once

#include "algebra/product/product.hpp"

// Factoring over Z, Q and Z/p. Every factor has been proved irreducible, and chance affects only the time.
namespace sumset::detail {

/// Tests force the branches that real input seldom takes.
struct FactorTuning {
  /// The first primes, points and fields are tiny, the first precision is too low, and the first conditions too few.
  bool is_unlucky = false;
  /// Beyond so many modular factors the lattice recombines them.
  size_t most_for_subsets = 10;
  bool has_exact_lattice = false;
};

struct FactorPower {
  Value base;
  i64 exponent;
};

/// A number times powers of irreducible cores, as `PrimitivePart` gives them, and of variables.
struct Factorisation {
  Number constant;
  std::vector<FactorPower> powers{};
};

/// Zero has the constant zero and no factors. The factors have been multiplied back.
Factorisation factor_terms(const Call& call, const Value& f, const FactorTuning& tuning = {});

/// Has the report name the last stage of factoring that has been needed.
void record_factoring(const Execution& execution);

/// Makes the factors monic over Q, and sorts them by exponent and then by `sorts_before`.
void put_in_order(const PolynomialRing& ring, Factorisation& all);
/// By total degree, and then term by term: the greater monomial first, and then the lesser coefficient.
bool sorts_before(const PolynomialRing& ring, const Value& f, const Value& g);

}  // namespace sumset::detail
