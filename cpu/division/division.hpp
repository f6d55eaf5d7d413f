#pragma once

#include <memory>
#include <variant>

#include "common/product/product.hpp"

namespace sumset::detail {

/// What is done with a term that the divisor's leading term does not divide.
enum class Leftover {
  fails,     // the division is to be exact
  remains,   // it goes to the remainder; over Z, so does what is left of a coefficient
  fraction,  // over Q: a monomial goes to the remainder, and a coefficient asks for a scale
};

/// What ends an attempt at a division early. It is no error: in factoring it is the usual case.
struct Obstacle {
  enum class Kind {
    not_divisible,
    /// The quotient's keys would overflow their layout.
    needs_wider_keys,
    /// Over Q, the dividend has to be multiplied by `factor` before a coefficient divides.
    needs_scale,
  };

  Kind kind = Kind::not_divisible;
  Integer factor{};
};

template <class Done>
using Attempt = std::variant<Done, Obstacle>;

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
