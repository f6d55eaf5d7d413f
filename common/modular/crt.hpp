#pragma once

#include <vector>

#include "common/modular/primes.hpp"
#include "common/numbers/limbs.hpp"

// The Chinese remainder theorem (CRT), by Garner's algorithm. An integer is written in mixed radix as
// d0 + p0 * (d1 + p1 * (d2 + ...)), and each digit follows from its own image and the digits before it.
// With the primes 5 and 7 and the images 3 and 2: d0 = 3 and d1 = (2 - 3) / 5 = 4 modulo 7, so it is 3 + 5 * 4 = 23.

namespace sumset::detail {

/// Integers whose size is not known beforehand, as those of least magnitude that have their residues so far.
struct CrtLift {
  /// Takes in the residues modulo another prime, and returns by how many bits the modulus is longer than any value.
  size_t extend(const Residues& m, std::span<const u64> residues);

  /// By chance a few values may have so many bits to spare, but seldom.
  static constexpr size_t kTellingBits = 6;

  std::vector<Integer> values;
  Integer modulus = 1;
};

/// Digit k as a linear form modulo prime k: a weight for each digit before it, and last that of its own image.
std::vector<u64> garner_weights(std::span<const Prime> primes, size_t k);

/// Writes the flat integer whose digit k is `digits[k * stride]`. The primes are as many as `primes_for` says, which
/// leaves the last digit in the lowest quarter of its range for a positive integer and in the highest for a negative
/// one.
inline void from_mixed_radix(u64* out, size_t limbs, std::span<const Prime> primes, const u64* digits, size_t stride) {
  const u64 top = primes.back().residues.to_balanced(digits[(primes.size() - 1) * stride]);
  // It grows by a limb at a time, and gets the rest of its sign at the end.
  size_t used = 1;
  out[0] = top;
  for (size_t k = primes.size() - 1; k-- != 0;) {
    u64 carry = digits[k * stride];
    const u64 prime = primes[k].value;
    if (used < limbs && 64 * used < Prime::kBits * (primes.size() - k) + 1) {
      out[used] = sign_mask(out[used - 1]);
      ++used;
    }
    for (size_t limb = 0; limb < used; ++limb) out[limb] = multiply_add(out[limb], prime, carry);
  }
  std::fill(out + used, out + limbs, sign_mask(out[used - 1]));
}

/// Multiplies a signed value of `Used` limbs by prime `K` - 1, adds its digit, and goes on with the others.
template <size_t Used, size_t K, size_t Limbs>
[[gnu::always_inline]] inline void add_lower_digits(std::array<u64, Limbs>& value, const u64* primes, const u64* digits,
                                                    size_t stride) {
  if constexpr (K == 0) {
    for (size_t limb = Used; limb < Limbs; ++limb) value[limb] = sign_mask(value[Used - 1]);
  } else {
    const u64 prime = primes[K - 1];
    u64 carry = digits[(K - 1) * stride];
    for (size_t limb = 0; limb + 1 < Used; ++limb) value[limb] = multiply_add(value[limb], prime, carry);
    const i128 top = i128{static_cast<i64>(value[Used - 1])} * static_cast<i64>(prime);
    const bool overflows = __builtin_add_overflow(static_cast<u64>(top), carry, &value[Used - 1]);
    if constexpr (Used < Limbs) value[Used] = static_cast<u64>(top >> 64) + overflows;
    add_lower_digits<std::min(Used + 1, Limbs), K - 1>(value, primes, digits, stride);
  }
}

/// The same for `count` integers of a constant size, which stay in registers. Their digits lie side by side, and they
/// are written `step` words apart.
template <size_t Limbs, size_t Primes>
void from_mixed_radix(u64* out, i64 step, std::span<const Prime> primes, const u64* digits, size_t stride,
                      size_t count) {
  std::array<u64, Primes> radices;
  for (size_t k = 0; k < Primes; ++k) radices[k] = primes[k].value;
  for (size_t i = 0; i < count; ++i, out += step) {
    std::array<u64, Limbs> value;
    const u64 digit = digits[(Primes - 1) * stride + i];
    value[0] = digit - (radices.back() & -(digit >> (Prime::kBits - 1)));
    add_lower_digits<1, Primes - 1>(value, radices.data(), digits + i, stride);
    for (size_t limb = 0; limb < Limbs; ++limb) out[limb] = value[limb];
  }
}

}  // namespace sumset::detail
