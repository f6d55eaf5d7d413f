#pragma once

#include <span>

#include "common/base/words.hpp"

namespace sumset::detail {

/// Binary powering from the left. Applied to a base, the calls of `square()` and `times_base()` raise it to the
/// exponent, which is given by its limbs, least significant first, and is not zero. For 13 = 1101 in binary they are:
/// square, times base, square, square, times base.
template <class Square, class TimesBase>
void square_and_multiply(std::span<const u64> exponent, Square square, TimesBase times_base) {
  for (size_t bit = 64 * (exponent.size() - 1) + bit_length(exponent.back()) - 1; bit-- != 0;) {
    square();
    if ((exponent[bit / 64] >> bit % 64 & 1) != 0) times_base();
  }
}

template <class Square, class TimesBase>
void square_and_multiply(u64 exponent, Square square, TimesBase times_base) {
  square_and_multiply(std::span<const u64>(&exponent, 1), square, times_base);
}

/// The same for a value that can be copied.
template <class T, class Exponent, class Multiply>
T binary_power(const T& base, Exponent exponent, Multiply multiply) {
  T power = base;
  square_and_multiply(
      exponent, [&] { power = multiply(power, power); }, [&] { power = multiply(power, base); });
  return power;
}

}  // namespace sumset::detail
