// The sums for loops.hpp on Highway. Each instruction set includes this in a namespace of its own.

#include "cpu/rows/loops.hpp"

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::ScalableTag<i64>;
using Vector = hn::Vec<Tag>;
constexpr size_t kLanes = hn::MaxLanes(Tag());
constexpr size_t kParts = kRowBlock / kLanes;

inline Vector all(u64 word) { return hn::Set(Tag(), static_cast<i64>(word)); }
inline Vector load(const u64* from) { return hn::LoadU(Tag(), reinterpret_cast<const i64*>(from)); }
inline Vector upper_half(Vector x) {
  return hn::BitCast(Tag(), hn::ShiftRight<32>(hn::BitCast(hn::RebindToUnsigned<Tag>(), x)));
}
/// Of the lower halves.
template <class Half>
inline Vector product(Vector x, Vector y) {
  const hn::Repartition<Half, Tag> halves;
  return hn::BitCast(Tag(), hn::MulEven(hn::BitCast(halves, x), hn::BitCast(halves, y)));
}
/// Writes a part of a block of which `count` words are wanted.
inline void store_part(u64* out, size_t part, Vector x, size_t count) {
  const auto is_wanted = hn::Iota(Tag(), static_cast<i64>(part * kLanes)) < all(count);
  hn::StoreU(hn::IfThenElseZero(is_wanted, x), Tag(), reinterpret_cast<i64*>(out + part * kLanes));
}

/// Vectors have no carries. So a sum that may pass a word wraps around, and that of the upper halves shows how often.
template <class Half, bool Wraps>
struct BlockSums {
  static constexpr size_t kWidth = kRowBlock;
  struct Sum {
    Vector wrapped[kParts];
    Vector upper[kParts];
  };

  static Sum zero() {
    Sum sum;
    for (size_t k = 0; k < kParts; ++k) sum.wrapped[k] = sum.upper[k] = all(0);
    return sum;
  }
  static void add(Sum& sum, u64 factor, const u64* words) {
#pragma GCC unroll 4
    for (size_t k = 0; k < kParts; ++k) {
      const Vector term = product<Half>(load(words + k * kLanes), all(factor));
      sum.wrapped[k] += term;
      if constexpr (Wraps) sum.upper[k] += upper_half(term);
    }
  }
};

struct IntegerSums : BlockSums<std::int32_t, false> {
  static void store(u64* out, const Sum& sum, const u64* minuend, size_t count) {
#pragma GCC unroll 4
    for (size_t k = 0; k < kParts; ++k)
      store_part(out, k, minuend != nullptr ? load(minuend + k * kLanes) - sum.wrapped[k] : sum.wrapped[k], count);
  }
};

template <bool Wraps>
class ResidueSums : public BlockSums<u32, Wraps> {
 public:
  explicit ResidueSums(u64 modulus) : modulus_(modulus), reciprocal_(1 / static_cast<double>(i64(modulus))) {}

  void store(u64* out, const typename ResidueSums::Sum& sum, const u64* minuend, size_t count) const {
    const hn::RebindToFloat<Tag> doubles;
    // A number below 2^52 stands in the low bits of its sum with this.
    const auto bias = hn::Set(doubles, 0x1p52);
    const Vector bias_bits = hn::BitCast(Tag(), bias);
    const Vector p = all(modulus_);
#pragma GCC unroll 4
    for (size_t k = 0; k < kParts; ++k) {
      const Vector upper = Wraps ? sum.upper[k] : upper_half(sum.wrapped[k]);
      const Vector lower = sum.wrapped[k] - hn::ShiftLeft<32>(upper);
      const auto whole = hn::MulAdd(hn::BitCast(doubles, upper | bias_bits) - bias, hn::Set(doubles, 0x1p32),
                                    hn::BitCast(doubles, lower | bias_bits) - bias);
      const Vector quotient = hn::BitCast(Tag(), hn::MulAdd(whole, hn::Set(doubles, reciprocal_), bias)) ^ bias_bits;
      Vector rest =
          sum.wrapped[k] - product<u32>(quotient, p) - hn::ShiftLeft<32>(product<u32>(upper_half(quotient), p));
      rest += hn::IfThenElseZero(rest < all(0), p);
      if (minuend != nullptr) {
        rest = load(minuend + k * kLanes) - rest;
        rest += hn::IfThenElseZero(rest < all(0), p);
      }
      store_part(out, k, rest, count);
    }
  }

 private:
  u64 modulus_;
  double reciprocal_;
};

inline bool may_wrap(u64 modulus, size_t terms) { return 2 * bit_length(modulus) + bit_length(terms) > 64; }

inline void combine(u64 modulus, u64* out, std::span<const u64> factors, const Rows& rows, const u64* minuend) {
  may_wrap(modulus, factors.size()) ? combine_with(ResidueSums<true>(modulus), out, factors, rows, minuend)
                                    : combine_with(ResidueSums<false>(modulus), out, factors, rows, minuend);
}

inline void convolve(u64 modulus, size_t terms, u64* out, const RowProducts& products) {
  may_wrap(modulus, terms) ? convolve_with(ResidueSums<true>(modulus), out, products)
                           : convolve_with(ResidueSums<false>(modulus), out, products);
}

inline void convolve_words(u64* out, const RowProducts& products) { convolve_with(IntegerSums(), out, products); }

inline constexpr RowKernels kTable{combine, convolve, convolve_words};
