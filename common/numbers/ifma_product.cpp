#include "common/numbers/ifma_product.hpp"

#ifdef __x86_64__
#include <immintrin.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "common/base/isa.hpp"

SUMSET_BEGIN_IFMA
namespace sumset::detail::ifma_digits {

using Digits = u64 __attribute__((vector_size(64)));
constexpr size_t kWidth = 8;
constexpr size_t kBlock = 2 * kWidth;
constexpr size_t kDigitBytes = 6;
constexpr size_t kDigitBits = 8 * kDigitBytes;
constexpr size_t kMostDigits = ceil_div(64 * kLongestIfmaFactor, kDigitBits);
/// IFMA splits a product at bit 52, so the left digits are shifted up by the difference.
constexpr size_t kLeftShift = 52 - kDigitBits;

/// A vector of columns.
struct Columns {
  Digits low;
  Digits high;
};

inline void add(Columns& sum, const u64& left, __m512i rights) {
  const auto lefts = __m512i(Digits{} + left);
  sum.low = Digits(_mm512_madd52lo_epu64(__m512i(sum.low), lefts, rights));
  sum.high = Digits(_mm512_madd52hi_epu64(__m512i(sum.high), lefts, rights));
}

inline __m512i load(const u64* digits) {
  __m512i all = _mm512_loadu_si512(digits);
  asm("" : "+v"(all));  // or GCC loads it anew for each use
  return all;
}

inline void store(u64* to, Digits digits) { _mm512_storeu_si512(to, __m512i(digits)); }

/// Writes the digits between blocks of zeros, and returns their number.
inline size_t cut(u64* digits, const u64* limbs, size_t size, size_t shift) {
  // A digit is three of the 16-bit pieces that one permutation can place, and a vector of them comes from six limbs.
  constexpr Digits kLanes{0, 1, 2, 3, 4, 5, 6, 7};
  constexpr Digits kPieces = kLanes * 0x0003'0003'0003 + 0x0002'0001'0000;
  for (u64* const zeros : {digits - kBlock, digits - kWidth}) store(zeros, Digits{});
  for (size_t done = 0; done < size; done += kDigitBytes, digits += kWidth) {
    const auto wanted = static_cast<__mmask8>(low_bits(std::min(size - done, kDigitBytes)));
    const __m512i six = _mm512_maskz_loadu_epi64(wanted, limbs + done);
    store(digits, Digits(_mm512_maskz_permutexvar_epi16(0x7777'7777, __m512i(kPieces), six)) << shift);
  }
  for (u64* const zeros : {digits, digits + kWidth}) store(zeros, Digits{});
  return ceil_div(8 * size, kDigitBytes);
}

inline void multiply(u64* product, const u64* a, size_t a_size, const u64* b, size_t b_size) {
  constexpr size_t kRoom = (kMostDigits / kBlock + 4) * kBlock;
  alignas(64) std::array<std::array<u64, kRoom>, 2> factors;
  alignas(64) std::array<u64, 2 * kRoom> low;
  alignas(64) std::array<u64, 2 * kRoom> high;
  u64* const left = &factors[0][kBlock];
  u64* const right = &factors[1][kBlock];
  const size_t rows = cut(left, a, a_size, kLeftShift);
  const size_t length = cut(right, b, b_size, 0);

  // Loads across cache lines are what takes the time, so each vector of right digits serves two vectors of columns. Two
  // rows go together, so that no addition waits for the one before.
  for (size_t first = 0; first < rows + length; first += kBlock) {
    const u64* row = left - kWidth + (first + kWidth - std::min(first + kWidth, length - 1));
    const u64* window = right + (left + first - row);
    std::array<Columns, 4> sums{};
    for (const u64* const end = left + std::min(rows, first + kWidth); row < end; row += 2, window -= 2) {
      const __m512i even = load(window);
      add(sums[0], row[0], even);
      add(sums[1], row[kWidth], even);
      const __m512i odd = load(window - 1);
      add(sums[2], row[1], odd);
      add(sums[3], row[kWidth + 1], odd);
    }
    for (size_t half = 0; half < 2; ++half) {
      store(&low[first + half * kWidth], (sums[half].low + sums[half + 2].low) >> kLeftShift);
      store(&high[first + half * kWidth], sums[half].high + sums[half + 2].high);
    }
  }

  // The last two bytes of each store are replaced by the next.
  auto* const bytes = reinterpret_cast<unsigned char*>(product);
  u64 carry = 0;
  for (size_t k = 0; kDigitBytes * k < 8 * (a_size + b_size); ++k) {
    const u64 column = carry + low[k];
    std::memcpy(bytes + kDigitBytes * k, &column, sizeof column);
    carry = (column >> kDigitBits) + high[k];
  }
}

}  // namespace sumset::detail::ifma_digits
SUMSET_END_TARGET

void sumset::detail::multiply_by_ifma(u64* product, const u64* a, size_t a_size, const u64* b, size_t b_size) {
  ifma_digits::multiply(product, a, a_size, b, b_size);
}
#endif
