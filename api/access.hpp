#pragma once

#include <sumset/polynomial.hpp>

#include "api/call_scope.hpp"
#include "common/base/instantiate.hpp"
#include "common/base/messages.hpp"
#include "common/polynomials/laurent.hpp"

// The checks of operands on their way in, and of results on their way out.
namespace sumset::detail {

/// Throws MathError if a result over Z has turned out to be a fraction.
void check_result(const PolynomialRing& ring, const Value& terms);
/// A result as users get it. No shared value is const itself, so its last owner may change it.
SharedValue hand_out(const PolynomialRing& ring, Value&& terms);
std::vector<SharedValue> hand_out_all(const PolynomialRing& ring, std::vector<Value> all);

template <class C>
Polynomial<C> polynomial_of(const Ring<C>& ring, Value terms) {
  return Access::wrap(ring, hand_out(Access::context(ring), std::move(terms)));
}

[[noreturn]] void throw_not_whole();
[[noreturn]] void throw_different_rings(const PolynomialRing& a, const PolynomialRing& b);
inline void require_same_ring(const PolynomialRing& a, const PolynomialRing& b) {
  if (&a != &b && a != b) throw_different_rings(a, b);
}

/// Checks that they lie in that ring.
std::vector<const Value*> terms_of_all(const PolynomialRing& ring, PolynomialList polynomials);

/// Checks that there is a row, and that each is as long as there are rows.
template <class Row>
void require_square(ListRef<Row> rows) {
  if (rows.empty()) throw InputError("a matrix needs at least one row");
  for (size_t r = 0; r < rows.size(); ++r) {
    if (rows[r].size() == rows.size()) continue;
    fail<InputError>("the matrix is not square: it has {} rows, but row {} has {} entries", rows.size(), r + 1,
                     rows[r].size());
  }
}

/// Checks that a point has one for each variable.
void require_coordinates(const PolynomialRing& ring, size_t count);

/// Checks that an inner map has a component for each variable of the outer one, and the same modulus.
void require_composable(const PolynomialRing& outer, size_t components, const PolynomialRing& inner);
/// Checks that a map has no more components than variables.
void require_invertible(const PolynomialRing& ring, size_t components);

/// Checks that there is one exponent for each variable, and outside a Laurent ring none negative.
std::span<const u64> checked_exponents(const PolynomialRing& ring, const std::vector<i64>& exponents);

/// Throws InputError for a float that is not finite, and for a residue of another modulus.
Number to_number(const PolynomialRing& ring, const AnyNumber& value);
std::vector<Number> to_point(const PolynomialRing& ring, ListRef<AnyNumber> coordinates);

/// In the ring's own type. Throws MathError for a fraction over Z.
AnyNumber to_any_number(const PolynomialRing& ring, const Number& value);
template <class C>
C from_number(const PolynomialRing& ring, const Number& value) {
  return number_as<C>(to_any_number(ring, value));
}

}  // namespace sumset::detail
