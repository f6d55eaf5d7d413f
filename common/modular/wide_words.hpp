#pragma once

#include "common/base/isa.hpp"
#include "common/base/words.hpp"

#ifdef __x86_64__
#include <immintrin.h>

// Eight whole words in a vector of AVX-512. Whatever takes or returns one must be compiled for that too.
namespace sumset::detail::wide {

using Words = u64 __attribute__((vector_size(64), aligned(8)));

SUMSET_AVX512 inline Words all(u64 word) { return Words{word, word, word, word, word, word, word, word}; }
SUMSET_AVX512 inline Words load(const u64* from) { return *reinterpret_cast<const Words*>(from); }
SUMSET_AVX512 inline void store(u64* to, Words x) { *reinterpret_cast<Words*>(to) = x; }
// The masked forms have no undefined operand for GCC to warn about.
SUMSET_AVX512 inline Words least(Words a, Words b) {
  return Words(_mm512_maskz_min_epu64(0xff, __m512i(a), __m512i(b)));
}
SUMSET_AVX512 inline Words low_halves_product(Words a, Words b) {
  return Words(_mm512_maskz_mul_epu32(0xff, __m512i(a), __m512i(b)));
}

/// The upper word of each product. The processor has only products of halves.
SUMSET_AVX512 inline Words high_product(Words a, Words b) {
  const Words first = low_halves_product(a >> 32, b) + (low_halves_product(a, b) >> 32);
  const Words second = low_halves_product(a, b >> 32) + (first & low_bits(32));
  return low_halves_product(a >> 32, b >> 32) + (first >> 32) + (second >> 32);
}

/// Each round exchanges one bit of the row's number with the same bit of the column's.
template <class Vector>
[[gnu::always_inline]] SUMSET_AVX512 inline void transpose(Vector* square) {
  constexpr Vector kLanes{0, 1, 2, 3, 4, 5, 6, 7};
#pragma GCC unroll 3
  for (u64 bit = 1; bit < 8; bit *= 2) {
    const Vector lower = (kLanes & ~bit) + (kLanes & bit) * (8 / bit);
#pragma GCC unroll 8
    for (size_t r = 0; r < 8; ++r) {
      if ((r & bit) != 0) continue;
      const auto x = __m512i(square[r]);
      const auto y = __m512i(square[r + bit]);
      square[r] = Vector(_mm512_permutex2var_epi64(x, __m512i(lower), y));
      square[r + bit] = Vector(_mm512_permutex2var_epi64(x, __m512i(lower + bit), y));
    }
  }
}

}  // namespace sumset::detail::wide
#endif
