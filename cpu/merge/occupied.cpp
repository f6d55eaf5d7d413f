#include "cpu/merge/occupied.hpp"

#include <array>
#include <cstring>

#ifdef __x86_64__
#include <immintrin.h>
#endif

#include "common/numbers/limbs.hpp"
// This comes last.
#include "common/base/highway.hpp"

namespace sumset::detail {
namespace {

// Each of these turns a group of cells into its bits.
struct ByWords {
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

  template <class Loop>
  static auto run(const Loop& loop) {
    return loop();
  }
};

}  // namespace
}  // namespace sumset::detail

#ifdef SUMSET_HAS_VECTORS
HWY_BEFORE_NAMESPACE();
namespace sumset::detail {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

struct ByVectors {
  /// The bits of the cells that are zero in `read(first)`, which gives a lane for each.
  template <class Lane, class Read>
  static u64 zeros(Read read) {
    const hn::ScalableTag<Lane> tag;
    u64 bits = 0;
#pragma GCC unroll 16
    for (size_t k = 0; k < kScanGroup; k += hn::MaxLanes(tag)) {
      u64 some = 0;
      hn::StoreMaskBits(tag, hn::Eq(read(tag, k), hn::Zero(tag)), reinterpret_cast<u8*>(&some));
      bits |= some << k;
    }
    return bits;
  }

  static u64 marked(const u8* marks) {
    return ~zeros<u8>([=](auto tag, size_t k) HWY_ATTR { return hn::LoadU(tag, marks + k); });
  }

  template <size_t Limbs>
  static u64 nonzero(const u64* sums) {
    return ~zeros<u64>([=](auto tag, size_t k) HWY_ATTR {
      const u64* const from = sums + k * Limbs;
      auto a = hn::LoadU(tag, from);
      [[maybe_unused]] auto b = a;
      [[maybe_unused]] auto c = a;
      [[maybe_unused]] auto d = a;
      if constexpr (Limbs == 2) hn::LoadInterleaved2(tag, from, a, b), c = d = a;
      if constexpr (Limbs == 3) hn::LoadInterleaved3(tag, from, a, b, c), d = a;
      if constexpr (Limbs == 4) hn::LoadInterleaved4(tag, from, a, b, c, d);
      return hn::Or(hn::Or(a, b), hn::Or(c, d));
    });
  }

  template <class Loop>
  [[gnu::flatten]] static auto run(const Loop& loop) {
    return loop();
  }
};

}  // namespace
}  // namespace sumset::detail
HWY_AFTER_NAMESPACE();
#endif

namespace sumset::detail {
namespace {

#ifdef __x86_64__
// Its masks hold a bit for each word, from which those of the cells are picked without moving any sum.
struct ByMasks {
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

  template <class Loop>
  static auto run(const Loop& loop) {
    return run_avx512(loop);
  }
};
#endif

/// `bits_of(way, first)` gives the bits of the group that begins at that cell. An empty group is written over.
template <class Bits>
OccupiedGroup* list_groups(size_t count, OccupiedGroup* out, Bits bits_of) {
  const auto with = [=](auto way) {
    return way.run([=] {
      OccupiedGroup* next = out;
      for (u32 first = 0; first < count; first += kScanGroup) {
        const u64 bits = bits_of(way, first);
        *next = {bits, first};
        next += bits != 0;
      }
      return next;
    });
  };
#ifdef __x86_64__
  if (active_isa() == Isa::avx512) return with(ByMasks());
#endif
#ifdef SUMSET_HAS_VECTORS
  if (active_isa() != Isa::scalar) return with(ByVectors());
#endif
  return with(ByWords());
}

template <size_t Limbs>
OccupiedGroup* nonzero_groups(const u64* sums, size_t count, OccupiedGroup* out) {
  return list_groups(count, out,
                     [=](auto way, size_t first) { return way.template nonzero<Limbs>(sums + first * Limbs); });
}

}  // namespace

OccupiedGroup* marked_groups(const u8* marks, size_t count, OccupiedGroup* out) {
  return list_groups(count, out, [=](auto way, size_t first) { return way.marked(marks + first); });
}

OccupiedGroup* nonzero_groups(const u64* sums, size_t limbs, size_t count, OccupiedGroup* out) {
  constexpr std::array kByLimbs{nonzero_groups<1>, nonzero_groups<2>, nonzero_groups<3>, nonzero_groups<4>};
  return kByLimbs[limbs - 1](sums, count, out);
}

}  // namespace sumset::detail
