#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

namespace sumset::detail {

using u8 = std::uint8_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using i64 = std::int64_t;
using u128 = __uint128_t;
using i128 = __int128_t;
using std::size_t;

constexpr unsigned bit_length(u64 value) {
#ifdef __CUDA_ARCH__
  // For a device, nvcc accepts the functions of <bit> without a warning, and makes them all return zero.
  unsigned length = 0;
  for (unsigned step = 32; step != 0; step /= 2) length += value >> length >> step != 0 ? step : 0;
  return length + (value != 0);
#else
  return 64 - std::countl_zero(value);
#endif
}
constexpr u64 low_bits(unsigned count) { return count >= 64 ? ~u64{0} : (u64{1} << count) - 1; }
constexpr u64 ceil_div(u64 a, u64 b) { return (a + b - 1) / b; }

/// All ones if the word is negative, else zero.
constexpr u64 sign_mask(u64 word) { return static_cast<u64>(static_cast<i64>(word) >> 63); }

/// Maps a counter to bits that look random (SplitMix64). Sampling uses it, so that plans are repeatable.
constexpr u64 scramble(u64 counter) {
  u64 x = (counter + 1) * 0x9e3779b97f4a7c15;
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
  x = (x ^ x >> 27) * 0x94d049bb133111eb;
  return x ^ x >> 31;
}

/// A number below `bound`, from random bits.
constexpr u64 below(u64 random, u64 bound) { return static_cast<u64>(u128{random} * bound >> 64); }

}  // namespace sumset::detail
