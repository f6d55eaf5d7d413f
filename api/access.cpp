#include "api/access.hpp"

#include <cmath>

namespace sumset::detail {

void Access::throw_not_whole() {
  throw MathError("not divisible over the integers: the result has a denominator, so it needs the rationals");
}

void require_same_ring(const PolynomialRing& a, const PolynomialRing& b) {
  if (a == b) return;
  throw InputError("the operands lie in different rings, " + a.describe() + " and " + b.describe() + "; convert one");
}

void require_composable(const PolynomialRing& outer, size_t components, const PolynomialRing& inner) {
  if (components != outer.size() || components == 0) {
    throw InputError("the inner map has " + std::to_string(components) + " components, but the outer one, in " +
                     outer.describe() + ", has " + std::to_string(outer.size()) + " variables");
  }
  if (outer.arithmetic.characteristic() != inner.arithmetic.characteristic())
    throw InputError("the two maps have different moduli");
}

void require_invertible(const PolynomialRing& ring, size_t components) {
  if (components <= ring.size()) return;
  throw InputError("a map of " + std::to_string(components) + " components in " + std::to_string(ring.size()) +
                   " variables has no inverse");
}

void require_coordinates(const PolynomialRing& ring, size_t count) {
  if (count == ring.size()) return;
  throw InputError("a point has " + std::to_string(count) + " coordinates, but " + ring.describe() + " has " +
                   std::to_string(ring.size()) + " variables");
}

std::span<const u64> checked_exponents(const PolynomialRing& ring, const std::vector<i64>& exponents) {
  if (exponents.size() != ring.size()) {
    throw InputError("a monomial has " + std::to_string(exponents.size()) + " exponents, but " + ring.describe() +
                     " has " + std::to_string(ring.size()) + " variables");
  }
  for (const i64 exponent : exponents) {
    if (exponent < 0 && !ring.laurent)
      throw InputError("the exponent " + std::to_string(exponent) + " is negative, which needs a Laurent ring");
  }
  return {reinterpret_cast<const u64*>(exponents.data()), exponents.size()};
}

Number to_number(const PolynomialRing& ring, const Rational& value) { return ring.arithmetic.from(value); }
Number to_number(const PolynomialRing& ring, const Integer& value) { return ring.arithmetic.from(value); }

Number to_number(const PolynomialRing& ring, const Modular& value) {
  if (const auto modulus = value.modulus(); modulus && modulus->value != ring.arithmetic.characteristic()) {
    throw InputError("a residue modulo " + std::to_string(modulus->value) + " does not belong to " + ring.describe());
  }
  return ring.arithmetic.from(value.value());
}

}  // namespace sumset::detail
