#pragma once

#include <span>

#include "common/numbers/residues.hpp"

namespace sumset::detail {

/// The dense engines compute modulo primes just below 2^50, which both IFMA and doubles can multiply.
struct Prime {
  static constexpr unsigned kBits = 50;
  /// Every prime has roots of unity of order 2^kTwoAdicity.
  static constexpr unsigned kTwoAdicity = 24;
  /// They all lie within 2^37 of 2^50, which the kernels rely on.
  static constexpr size_t kCount = 400;

  u64 value;
  u64 root;
  u64 inverse;  // of the value, modulo 2^64
  Residues residues;
};

/// The first `count` primes; at most `Prime::kCount`.
std::span<const Prime> dense_primes(size_t count);

/// How many primes determine an integer below 2^bits in magnitude, with a bit to spare for telling its sign.
constexpr size_t primes_for(size_t bits) { return ceil_div(100 * (bits + 2), 100 * Prime::kBits - 1); }

}  // namespace sumset::detail
