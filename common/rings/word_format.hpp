#pragma once

#include <bit>

#include "common/numbers/limbs.hpp"

// How engines multiply and add the words of coefficients. The host and the device both compile this file.

namespace sumset::detail {

/// Rings that store their coefficients alike share the engines' kernels: Z, Q and Z/M all have integer words. Every
/// switch on a format lists all cases, so the compiler names the places that a new one needs.
enum class WordFormat : u8 { integer, binary64 };

/// Doubles, by their bits.
struct Binary64 {
  static constexpr double value(u64 word) { return std::bit_cast<double>(word); }
  static constexpr u64 word(double value) { return std::bit_cast<u64>(value); }
  static constexpr u64 add(u64 a, u64 b) { return word(value(a) + value(b)); }
  static constexpr u64 multiply(u64 a, u64 b) { return word(value(a) * value(b)); }
};

/// Adds one sum of term products to another.
constexpr void add_sum(WordFormat format, u64* sum, const u64* addend, size_t limbs) {
  switch (format) {
    case WordFormat::integer: return add_limbs(sum, addend, limbs);
    case WordFormat::binary64: *sum = Binary64::add(*sum, *addend); return;
  }
}

/// Whether a sum has cancelled. A double may have become minus zero.
constexpr bool is_zero_sum(WordFormat format, const u64* sum, size_t limbs) {
  switch (format) {
    case WordFormat::integer: return is_zero(sum, limbs);
    case WordFormat::binary64: return *sum << 1 == 0;
  }
  return false;
}

}  // namespace sumset::detail
