#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <span>
#include <sumset/integer.hpp>

#include "common/base/guard.hpp"
#include "common/base/words.hpp"

// Flat integers: a fixed number of limbs in two's complement, least significant first.
namespace sumset::detail {

/// Temporary limbs, on the stack if they are few.
class Scratch {
 public:
  explicit Scratch(size_t size) : size_(size) {
    if (size > local_.size()) remote_.reset(allocating([&] { return new u64[size]; }));
  }
  u64* data() { return remote_ ? remote_.get() : local_.data(); }
  u64& operator[](size_t index) { return data()[index]; }
  std::span<u64> limbs() { return {data(), size_}; }

 private:
  size_t size_;
  std::array<u64, 32> local_;
  std::unique_ptr<u64[]> remote_;
};

/// Calls `body` with the number of limbs, as a constant if it is small.
template <class Body>
auto with_limbs(size_t limbs, Body body) {
  if (limbs == 1) return body(std::integral_constant<size_t, 1>());
  if (limbs == 2) return body(std::integral_constant<size_t, 2>());
  if (limbs == 3) return body(std::integral_constant<size_t, 3>());
  return body(limbs);
}

inline bool is_negative(const u64* value, size_t limbs) { return sign_mask(value[limbs - 1]) != 0; }

constexpr bool is_zero(const u64* value, size_t limbs) {
  u64 any = 0;
  for (size_t k = 0; k < limbs; ++k) any |= value[k];
  return any == 0;
}

/// The fewest limbs that hold the same value.
inline size_t needed_limbs(const u64* value, size_t limbs) {
  while (limbs > 1 && value[limbs - 1] == sign_mask(value[limbs - 2])) --limbs;
  return limbs;
}

/// Enough limbs for an Integer and its sign.
inline size_t needed_limbs(const Integer& value) { return value.bits() / 64 + 1; }

/// Copies a value into more limbs, or into fewer if it fits them.
inline void resize_limbs(u64* to, size_t to_limbs, const u64* from, size_t from_limbs) {
  const u64 sign = sign_mask(from[from_limbs - 1]);
  for (size_t k = 0; k < to_limbs; ++k) to[k] = k < from_limbs ? from[k] : sign;
}

/// Copies a value, negated if `mask` is all ones. The ranges may be the same.
inline void negate_if(u64 mask, u64* to, const u64* from, size_t limbs) {
  u64 carry = mask & 1;
  for (size_t k = 0; k < limbs; ++k) {
    to[k] = (from[k] ^ mask) + carry;
    carry = to[k] < carry;
  }
}

/// Writes the absolute value, and returns whether the value was negative.
inline bool magnitude(u64* to, const u64* from, size_t limbs) {
  const u64 mask = sign_mask(from[limbs - 1]);
  negate_if(mask, to, from, limbs);
  return mask != 0;
}

constexpr void add_limbs(u64* sum, const u64* addend, size_t limbs) {
  u128 carry = 0;
  for (size_t k = 0; k < limbs; ++k) {
    carry += u128{sum[k]} + addend[k];
    sum[k] = static_cast<u64>(carry);
    carry >>= 64;
  }
}

inline Integer load_integer(const u64* value, size_t limbs) {
  limbs = needed_limbs(value, limbs);
  if (limbs == 1) return static_cast<i64>(value[0]);
  Scratch absolute(limbs);
  const bool negative = magnitude(absolute.data(), value, limbs);
  return Integer::from_limbs(absolute.limbs(), negative);
}

inline void store_integer(u64* to, size_t limbs, const Integer& value) {
  const auto absolute = value.limbs();
  for (size_t k = 0; k < limbs; ++k) to[k] = k < absolute.size() ? absolute[k] : 0;
  if (value.sign() < 0) negate_if(~u64{0}, to, to, limbs);
}

/// For size estimates; the value is not zero.
inline double log2_magnitude(const Integer& value) {
  const auto limbs = value.limbs();
  if (limbs.size() <= 2) return std::log2(std::abs(value.to_double()));
  return log2_magnitude(Integer::from_limbs(limbs.last(2))) + 64.0 * static_cast<double>(limbs.size() - 2);
}

}  // namespace sumset::detail
