#pragma once

#include <vector>

#include "common/numbers/limbs.hpp"
#include "common/numbers/primes.hpp"

// The Chinese remainder theorem (CRT), by Garner's algorithm. An integer is written in mixed radix as
// d0 + p0 * (d1 + p1 * (d2 + ...)), and each digit follows from its own image and the digits before it.
// With the primes 5 and 7 and the images 3 and 2: d0 = 3 and d1 = (2 - 3) / 5 = 4 modulo 7, so it is 3 + 5 * 4 = 23.

namespace sumset::detail {

/// Digit k as a linear form modulo prime k: a weight for each digit before it, and last that of its own image.
std::vector<u64> garner_weights(std::span<const Prime> primes, size_t k);

/// Writes the flat integer whose digit k is `digits[k * stride]`. The primes are as many as `primes_for` says, which
/// leaves the last digit in the lowest quarter of its range for a positive integer and in the highest for a negative
/// one.
template <class Limbs>
void from_mixed_radix(u64* out, Limbs limbs, std::span<const Prime> primes, const u64* digits, size_t stride) {
  const u64 top = primes.back().residues.to_balanced(digits[(primes.size() - 1) * stride]);
  if constexpr (!std::is_same_v<Limbs, size_t>) {
    // A short integer stays in registers.
    std::array<u64, Limbs::value> value;
    resize_limbs(value.data(), limbs, &top, 1);
    for (size_t k = primes.size() - 1; k-- != 0;) {
      u64 carry = digits[k * stride];
      for (u64& limb : value) limb = multiply_add(limb, primes[k].value, carry);
    }
    for (size_t limb = 0; limb < limbs; ++limb) out[limb] = value[limb];
    return;
  }
  // A long one grows by a limb at a time, and gets the rest of its sign at the end.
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

}  // namespace sumset::detail
