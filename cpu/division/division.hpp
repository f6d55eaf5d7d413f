#pragma once

#include <memory>

#include "common/product/product.hpp"

namespace sumset::detail {

/// What is done with a term that the divisor's leading term does not divide.
enum class Leftover {
  fails,     // the division is to be exact
  remains,   // it goes to the remainder; over Z, so does what is left of a coefficient
  fraction,  // over Q: a monomial goes to the remainder, and a coefficient asks for a scale
};

// These end a division early. They are no errors, and never leave the library.
struct NotDivisible {};
struct NeedsWiderKeys {};
struct NeedsScale {
  Integer factor;
};

/// A division of integer or residue polynomials in one layout. Denominators are left aside.
struct Division {
  const PolynomialRing& ring;
  const Numerators& dividend;
  const Numerators& divisor;
  Leftover leftover;
  /// The range of each field in the quotient, as far as it is known. Passing the top means that keys would overflow,
  /// unless `ranges_are_proven`.
  std::vector<FieldRange> ranges;
  bool ranges_are_proven;
  /// No term below this key adds to the quotient. It is the divisor's leading key, or in an exact division that times
  /// the quotient's last monomial, which is known from the last monomials of the operands.
  std::vector<u64> floor;
  size_t memory_limit;

  /// The ranges and the floor are left empty for a first try; see `divide_by_short`.
  [[nodiscard]] bool has_ranges() const { return !floor.empty(); }
};

/// Some consecutive terms of a polynomial, which they keep alive.
struct TermRange {
  std::shared_ptr<const Numerators> terms;
  size_t begin = 0;
  size_t end = 0;

  [[nodiscard]] size_t size() const { return end - begin; }

  /// Leaves the terms from `key` up, and returns the others.
  TermRange split_off(const u64* key) {
    const size_t middle = first_below(*terms, begin, end, key);
    return {terms, middle, std::exchange(end, middle)};
  }
};

}  // namespace sumset::detail
