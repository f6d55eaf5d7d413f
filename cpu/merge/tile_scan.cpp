#include "cpu/merge/tile_scan.hpp"

#include <array>
#include <cstring>

#include "common/base/isa.hpp"
#include "common/numbers/limbs.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace sumset::detail {
namespace {

// Each instruction set turns a group of cells into one bit a cell, and such bits into a list of places.
struct Scalar {
  static u64 marked(const u8* marks) {
    u64 bits = 0;
    for (size_t k = 0; k < kScanGroup; k += 8) {
      u64 eight = 0;
      std::memcpy(&eight, marks + k, 8);
      bits |= (eight * 0x0102040810204080 >> 56) << k;  // gathers the low bit of each byte
    }
    return bits;
  }

  template <size_t Limbs>
  static u64 nonzero(const u64* sums) {
    u64 bits = 0;
    for (size_t k = kScanGroup; k-- != 0;) bits = 2 * bits + !is_zero(sums + k * Limbs, Limbs);
    return bits;
  }

  // Four at a time, past the last bit: the number of rounds is then easier to predict.
  static u32* list(u64 bits, u32 base, u32* out) {
    u32* const end = out + std::popcount(bits);
    do {
      for (size_t k = 0; k < 4; ++k, bits &= bits - 1) *out++ = base + std::countr_zero(bits);
    } while (bits != 0);
    return end;
  }
};

#ifdef __x86_64__
struct Avx2 : Scalar {
  SUMSET_AVX2 static __m256i load(const void* from) { return _mm256_loadu_si256(static_cast<const __m256i*>(from)); }

  SUMSET_AVX2 static u64 marked(const u8* marks) {
    const auto low = static_cast<u32>(_mm256_movemask_epi8(_mm256_slli_epi16(load(marks), 7)));
    const auto high = static_cast<u32>(_mm256_movemask_epi8(_mm256_slli_epi16(load(marks + 32), 7)));
    return u64{high} << 32 | low;
  }

  template <size_t Limbs>
  SUMSET_AVX2 static u64 nonzero(const u64* sums) {
    if constexpr (Limbs > 2) return Scalar::nonzero<Limbs>(sums);
    u64 zeros = 0;
    for (size_t k = 0; k < kScanGroup; k += 4) {
      __m256i four = load(sums + k * Limbs);
      if constexpr (Limbs == 2) {
        const __m256i more = load(sums + k * Limbs + 4);
        four = _mm256_permute4x64_epi64(_mm256_unpacklo_epi64(four, more) | _mm256_unpackhi_epi64(four, more), 0xd8);
      }
      const __m256i zero = _mm256_cmpeq_epi64(four, _mm256_setzero_si256());
      zeros |= static_cast<u64>(_mm256_movemask_pd(_mm256_castsi256_pd(zero))) << k;
    }
    return ~zeros;
  }
};

struct Avx512 {
  SUMSET_AVX512 static u64 marked(const u8* marks) {
    const __m512i all = _mm512_loadu_si512(marks);
    return _mm512_test_epi8_mask(all, all);
  }

  template <size_t Limbs>
  SUMSET_AVX512 static u64 nonzero(const u64* sums) {
    constexpr size_t kCells = 16;
    constexpr std::array<u64, 5> kFirstLimbs{0, 0xffff, 0x5555'5555, 0x2492'4924'9249, 0x1111'1111'1111'1111};
    u64 bits = 0;
    for (size_t cell = 0; cell < kScanGroup; cell += kCells) {
      u64 words = 0;
      for (size_t k = 0; k < kCells * Limbs; k += 16) {
        const __m512i low = _mm512_loadu_si512(sums + cell * Limbs + k);
        const __m512i high = _mm512_loadu_si512(sums + cell * Limbs + k + 8);
        words |= u64{_mm512_kunpackb(_mm512_test_epi64_mask(high, high), _mm512_test_epi64_mask(low, low))} << k;
      }
      u64 any = words;
      for (size_t k = 1; k < Limbs; ++k) any |= words >> k;
      bits |= _pext_u64(any, kFirstLimbs[Limbs]) << cell;
    }
    return bits;
  }

  SUMSET_AVX512 static u32* list(u64 bits, u32 base, u32* out) {
    if (std::popcount(bits) <= 4) return Scalar::list(bits, base, out);
    const __m512i steps = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    for (u32 k = 0; k < kScanGroup; k += 16) {
      const auto some = static_cast<__mmask16>(bits >> k);
      const __m512i places = _mm512_add_epi32(steps, _mm512_set1_epi32(static_cast<int>(base + k)));
      _mm512_storeu_si512(out, _mm512_maskz_compress_epi32(some, places));
      out += std::popcount(some);
    }
    return out;
  }

  // The factor is taken in halves, because a full 64-bit vector product is several times slower than two of 32 bits.
  SUMSET_AVX512 static void subtract_quotients(u64* out, u64 start, std::span<const ScaledQuotient> quotients,
                                               const u32* offsets, size_t count) {
    constexpr __mmask8 kAll = 0xff;
    for (size_t i = 0; i < count; i += 8) {
      const auto lanes = static_cast<__mmask8>(low_bits(static_cast<unsigned>(std::min<size_t>(count - i, 8))));
      const __m512i offset = _mm512_maskz_cvtepu32_epi64(kAll, _mm256_maskz_loadu_epi32(lanes, offsets + i));
      __m512i low = _mm512_set1_epi64(static_cast<i64>(start));
      __m512i high = _mm512_setzero_si512();
      for (const ScaledQuotient& q : quotients) {
        const __m512i scaled = _mm512_maskz_mul_epu32(kAll, offset, _mm512_set1_epi64(static_cast<i64>(q.reciprocal)));
        const __m512i quotient = _mm512_maskz_srlv_epi64(kAll, scaled, _mm512_set1_epi64(static_cast<i64>(q.shift)));
        const __m512i factor = _mm512_set1_epi64(static_cast<i64>(q.factor));
        low = _mm512_sub_epi64(low, _mm512_maskz_mul_epu32(kAll, quotient, factor));
        high =
            _mm512_add_epi64(high, _mm512_maskz_mul_epu32(kAll, quotient, _mm512_maskz_srli_epi64(kAll, factor, 32)));
      }
      _mm512_mask_storeu_epi64(out + i, lanes, _mm512_sub_epi64(low, _mm512_maskz_slli_epi64(kAll, high, 32)));
    }
  }
};
#else
using Avx2 = Scalar;
using Avx512 = Scalar;
#endif

/// `occupied(set, first)` gives the bits of the group that begins at cell `first`.
template <class Occupied>
size_t scan(size_t count, u32 base, u32* found, Occupied occupied) {
  const auto run = [=](auto set) {
    u32* out = found;
    for (size_t first = 0; first < count; first += kScanGroup) {
      out = set.list(occupied(set, first), base + static_cast<u32>(first), out);
    }
    return static_cast<size_t>(out - found);
  };
  switch (active_isa()) {
    case Isa::avx512: return run_avx512([=] { return run(Avx512()); });
    case Isa::avx2: return run_avx2([=] { return run(Avx2()); });
    default: return run(Scalar());
  }
}

template <size_t Limbs>
size_t find_nonzero(const u64* sums, size_t count, u32 base, u32* found) {
  return scan(count, base, found,
              [=](auto set, size_t first) { return set.template nonzero<Limbs>(sums + first * Limbs); });
}

template <size_t Limbs>
void take_sums(u64* out, u64* sums, size_t any_limbs, const u32* found, size_t count, u32 base) {
  const size_t limbs = Limbs != 0 ? Limbs : any_limbs;
  for (size_t i = 0; i < count; ++i) {
    u64* sum = sums + (found[i] - base) * limbs;
    std::memcpy(out + i * limbs, sum, limbs * sizeof(u64));
    std::memset(sum, 0, limbs * sizeof(u64));
  }
}

}  // namespace

void subtract_quotients(u64* out, size_t stride, u64 start, std::span<const ScaledQuotient> quotients,
                        const u32* offsets, size_t count) {
#ifdef __x86_64__
  if (stride == 1 && active_isa() == Isa::avx512)
    return Avx512::subtract_quotients(out, start, quotients, offsets, count);
#endif
  const auto in_one_pass = [&]<size_t... K>(std::index_sequence<K...>) {
    vectorised([=, all = std::array{quotients[K]...}] {
      for (size_t i = 0; i < count; ++i) out[i] = start - (all[K](offsets[i]) + ...);
    });
  };
  if (stride == 1 && quotients.size() == 1) return in_one_pass(std::make_index_sequence<1>());
  if (stride == 1 && quotients.size() == 2) return in_one_pass(std::make_index_sequence<2>());
  if (stride == 1 && quotients.size() == 3) return in_one_pass(std::make_index_sequence<3>());
  vectorised([=] {
    for (size_t i = 0; i < count; ++i) out[i * stride] = start;
    for (const ScaledQuotient quotient : quotients) {
      for (size_t i = 0; i < count; ++i) out[i * stride] -= quotient(offsets[i]);
    }
  });
}

size_t find_marked(u8* marks, size_t count, u32 base, u32* found) {
  const size_t hits = scan(count, base, found, [=](auto set, size_t first) { return set.marked(marks + first); });
  for (size_t i = 0; i < hits; ++i) marks[found[i] - base] = 0;
  return hits;
}

size_t find_nonzero(const u64* sums, size_t limbs, size_t count, u32 base, u32* found) {
  constexpr std::array kByLimbs{find_nonzero<1>, find_nonzero<2>, find_nonzero<3>, find_nonzero<4>};
  return kByLimbs[limbs - 1](sums, count, base, found);
}

void take_sums(u64* out, u64* sums, size_t limbs, const u32* found, size_t count, u32 base) {
  constexpr std::array kByLimbs{take_sums<0>, take_sums<1>, take_sums<2>, take_sums<3>, take_sums<4>};
  kByLimbs[limbs < kByLimbs.size() ? limbs : 0](out, sums, limbs, found, count, base);
}

}  // namespace sumset::detail
