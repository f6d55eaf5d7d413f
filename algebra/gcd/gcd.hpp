#pragma once

#include "algebra/product/product.hpp"

namespace sumset::detail {

/// A gcd, and each operand divided by it.
struct GcdTerms {
  Value gcd;
  std::array<Value, 2> cofactors;
};

/// Tests make the fields tiny, so that bad luck is common.
struct GcdTuning {
  /// Over Z and Q: the primes lie below this, or with zero near 2^50.
  u64 primes_below = 0;
  /// Modulo a prime: the first attempt's field has at least two to this many elements, and more for long images.
  unsigned field_bits = 12;
  /// Before the subresultants take over.
  int attempts = 12;
};

/// Throws InputError unless the coefficients are those of Z, Q or Z/p for a prime p. `what` is such as "a gcd".
void require_gcd_domain(const PolynomialRing& ring, const char* what);

/// Over Z the gcd has the contents' gcd and leads with a positive coefficient. Elsewhere it is monic. In a Laurent ring
/// it has no monomial factor. If both operands are zero, so are all three.
GcdTerms gcd_terms(const Call& call, const Value& f, const Value& g, const GcdTuning& tuning = {});

/// Without the cofactors, which may save time.
Value gcd_alone(const Call& call, const Value& f, const Value& g);

/// The number by which f differs from its normal form, which is that of a gcd. Over Z, that keeps the content.
Number unit_of(const PolynomialRing& ring, const Value& f);

}  // namespace sumset::detail
