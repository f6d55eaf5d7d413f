#pragma once

#include <bit>

#include "common/numbers/quad_sum.hpp"

// How engines multiply and add the words of coefficients. The host and the device both compile this file.

namespace sumset::detail {

/// Rings that store their coefficients alike share the engines' kernels: Z, Q and Z/M all have integer words. Every
/// switch on a format lists all cases, so the compiler names the places that a new one needs.
enum class WordFormat : u8 { integer, binary64, complex, binary128 };

/// Doubles, by their bits.
struct Binary64 {
  static constexpr double value(u64 word) { return std::bit_cast<double>(word); }
  static constexpr u64 word(double value) { return std::bit_cast<u64>(value); }
  static constexpr u64 add(u64 a, u64 b) { return word(value(a) + value(b)); }
  static constexpr u64 multiply(u64 a, u64 b) { return word(value(a) * value(b)); }
};

/// The real part, then the imaginary one.
constexpr std::array<u64, 2> multiply_complex(const u64* a, const u64* b) {
  const auto times = [&](int i, int j) { return Binary64::value(a[i]) * Binary64::value(b[j]); };
  return {Binary64::word(times(0, 0) - times(1, 1)), Binary64::word(times(0, 1) + times(1, 0))};
}

/// Makes a sum of one coefficient.
constexpr void start_sum(WordFormat format, u64* sum, size_t limbs, const u64* coefficient, size_t own_limbs) {
  if (format == WordFormat::binary128) return QuadSum::of(QuadParts::of(coefficient).times_one()).store(sum);
  resize_limbs(sum, limbs, coefficient, own_limbs);
}

/// Adds one sum of term products to another.
constexpr void add_sum(WordFormat format, u64* sum, const u64* addend, size_t limbs) {
  switch (format) {
    case WordFormat::integer: return add_limbs(sum, addend, limbs);
    case WordFormat::complex: sum[1] = Binary64::add(sum[1], addend[1]); [[fallthrough]];
    case WordFormat::binary64: *sum = Binary64::add(*sum, *addend); return;
    case WordFormat::binary128: {
      QuadSum total = QuadSum::load(sum);
      total.add(QuadSum::load(addend));
      return total.store(sum);
    }
  }
}

}  // namespace sumset::detail
