#pragma once

#include <span>
#include <vector>

#include "common/modular/residues.hpp"

namespace sumset::detail {

/// The dense engines compute modulo primes just below 2^50, which both IFMA and doubles can multiply.
struct Prime {
  static constexpr unsigned kBits = 50;
  /// Each of those has roots of unity of order 2^kTwoAdicity.
  static constexpr unsigned kTwoAdicity = 24;
  /// They all lie within 2^37 of 2^50. The kernels rely on that, unless a prime is below 2^32.
  static constexpr size_t kCount = 400;

  u64 value;
  u64 root;  // of order 2^two_adicity
  unsigned two_adicity;
  u64 inverse;  // of the value, modulo 2^64
  Residues residues;
};

/// The first `count` primes; at most `Prime::kCount`.
std::span<const Prime> dense_primes(size_t count);

/// Different primes, for an algorithm that does not know how many it will need. The dense engines' come first.
class PrimeSequence {
 public:
  /// Tests ask for those below a small bound.
  explicit PrimeSequence(u64 below = 0) : taken_(below != 0 ? Prime::kCount : 0), last_(below) {}

  /// Empty if none is left.
  std::optional<Residues> next();

 private:
  size_t taken_;
  u64 last_;
};

/// The primes above a power of two, in rising order.
class RisingPrimes {
 public:
  /// Of an exponent from 1 to 31.
  explicit RisingPrimes(unsigned exponent) : exponent_(exponent) {}

  Residues next();

 private:
  unsigned exponent_;
  size_t taken_ = 0;
  u64 last_ = 0;
};

/// How many primes determine an integer below 2^bits in magnitude, with a bit to spare for telling its sign.
constexpr size_t primes_for(size_t bits) { return ceil_div(100 * (bits + 2), 100 * Prime::kBits - 1); }

/// A modulus that can take the place of those primes, because it has roots of unity of that order: 998244353 has them
/// up to 2^23. It need not be prime. Empty if it cannot, and for one so small that a single prime does as well.
std::optional<Prime> as_own_prime(const Residues& modulus, size_t order);

/// The primes that determine sums of `sum_bits`, or just their residues if there is a modulus.
std::vector<Prime> choose_primes(const std::optional<Residues>& modulus, size_t sum_bits, size_t order);

}  // namespace sumset::detail
