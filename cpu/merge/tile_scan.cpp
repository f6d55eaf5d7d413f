#include "cpu/merge/tile_scan.hpp"

#include <array>
#include <cstring>

#include "common/base/isa.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace sumset::detail {
namespace {

// Each instruction set turns a group's bits into a list of places.
struct Scalar {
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
struct Avx512 {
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
#endif

using OccupiedGroups = std::array<OccupiedGroup, kLongestScan / kScanGroup>;

size_t list_places(const OccupiedGroup* begin, const OccupiedGroup* end, u32 base, u32* found) {
  const auto run = [=](auto set) {
    u32* out = found;
    for (const OccupiedGroup* group = begin; group != end; ++group)
      out = set.list(group->bits, base + group->first, out);
    return static_cast<size_t>(out - found);
  };
#ifdef __x86_64__
  if (active_isa() == Isa::avx512) return run_avx512([=] { return run(Avx512()); });
#endif
  return vectorised([=] { return run(Scalar()); });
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
  OccupiedGroups groups;
  const size_t hits = list_places(groups.data(), marked_groups(marks, count, groups.data()), base, found);
  for (size_t i = 0; i < hits; ++i) marks[found[i] - base] = 0;
  return hits;
}

size_t find_nonzero(const u64* sums, size_t limbs, size_t count, u32 base, u32* found) {
  OccupiedGroups groups;
  return list_places(groups.data(), nonzero_groups(sums, limbs, count, groups.data()), base, found);
}

void take_sums(u64* out, u64* sums, size_t limbs, const u32* found, size_t count, u32 base) {
  constexpr std::array kByLimbs{take_sums<0>, take_sums<1>, take_sums<2>, take_sums<3>, take_sums<4>};
  kByLimbs[limbs < kByLimbs.size() ? limbs : 0](out, sums, limbs, found, count, base);
}

}  // namespace sumset::detail
