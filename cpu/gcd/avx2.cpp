#include "cpu/dense/kernels/target.hpp"
#include "cpu/gcd/kernels.hpp"

#ifdef __x86_64__
SUMSET_BEGIN_TARGET("avx2,fma,bmi,bmi2,lzcnt")

namespace sumset::detail::avx2_gcd {

/// Residues as whole doubles of either sign and a magnitude of at most p, multiplied exactly with fused multiply-adds.
class Lanes {
  using Vector = double __attribute__((vector_size(32), aligned(8), may_alias));
  using Words = u64 __attribute__((vector_size(32), aligned(8), may_alias));

 public:
  struct __attribute__((may_alias)) Pack {
    Vector low;
    Vector high;
  };
  /// So many numbers below 2^51, and a residue, fit a word.
  static constexpr size_t kMostUnreduced = 4096;

  explicit Lanes(const FiniteField& field)
      : p_(Vector{} + static_cast<double>(field.size())), reciprocal_(1 / p_), two_32_(reduce(Vector{} + 0x1p32)) {}

  static Pack load(const u64* from) { return {to_double(words(from)), to_double(words(from + 4))}; }
  static Pack gather(const u64* table, const u32* at) {
    return {to_double(Words{table[at[0]], table[at[1]], table[at[2]], table[at[3]]}),
            to_double(Words{table[at[4]], table[at[5]], table[at[6]], table[at[7]]})};
  }
  void store(u64* to, const Pack& x) const {
    const Words low = to_residue(x.low);
    const Words high = to_residue(x.high);
    words(to) = low;
    words(to + 4) = high;
  }
  [[nodiscard]] size_t zeros(const Pack& x) const {
    const auto mask = [&](Vector half) { return _mm256_movemask_pd(__m256d(to_residue(half) == 0)); };
    return __builtin_popcount(mask(x.low) << 4 | mask(x.high));
  }

  [[nodiscard]] Pack multiply(const Pack& x, const Pack& y) const {
    return {multiply(x.low, y.low), multiply(x.high, y.high)};
  }
  [[nodiscard]] Pack difference(const Pack& x, const Pack& y) const {
    return {reduce(x.low - y.low), reduce(x.high - y.high)};
  }
  [[nodiscard]] Pack difference(const Pack& x, const Pack& y, const Pack& z) const {
    return {reduce(x.low - y.low - z.low), reduce(x.high - y.high - z.high)};
  }

  /// Lane k of each image belongs to term k. The sums are left unreduced.
  void add_to_buckets(const Pack* images, const u32* buckets, ImageRow* sums) const {
    for (size_t first = 0; first < kImagesAtOnce; first += 4) {
      const Pack* const four = images + first;
      add_transposed(four[0].low, four[1].low, four[2].low, four[3].low, buckets, sums, first);
      add_transposed(four[0].high, four[1].high, four[2].high, four[3].high, buckets + 4, sums, first);
    }
  }
  void reduce_sums(std::span<ImageRow> sums) const {
    for (ImageRow& row : sums) {
      for (u64* half : {row.data(), row.data() + 4})
        words(half) =
            to_residue(multiply(to_double(words(half) >> 32), two_32_) + to_double(words(half) & low_bits(32)));
    }
  }

 private:
  /// Adding it rounds to a whole number, which then stands in the low bits.
  static constexpr double kBias = 0x1.8p52;
  static constexpr u64 kBiasBits = std::bit_cast<u64>(kBias);

  static const Words& words(const u64* at) { return *reinterpret_cast<const Words*>(at); }
  static Words& words(u64* at) { return *reinterpret_cast<Words*>(at); }
  static Vector to_double(Words x) { return Vector(x + kBiasBits) - kBias; }
  [[nodiscard]] Words to_residue(Vector x) const {
    x = reduce(x);
    return Words(x + Vector(Words(p_) & Words(x < 0)) + kBias) - kBiasBits;
  }
  /// It leaves about p/2.
  [[nodiscard]] Vector reduce(Vector x) const {
    return _mm256_fnmadd_pd(Vector(_mm256_fmadd_pd(x, reciprocal_, Vector{} + kBias)) - kBias, p_, x);
  }
  /// Rounding the reciprocal and the product each add at most p/8 to that.
  [[nodiscard]] Vector multiply(Vector x, Vector y) const {
    const Vector rounded = x * y;
    return reduce(rounded) + Vector(_mm256_fmsub_pd(x, y, rounded));
  }

  void add_transposed(Vector a, Vector b, Vector c, Vector d, const u32* buckets, ImageRow* sums, size_t first) const {
    const Vector ab_even = _mm256_unpacklo_pd(a, b);
    const Vector ab_odd = _mm256_unpackhi_pd(a, b);
    const Vector cd_even = _mm256_unpacklo_pd(c, d);
    const Vector cd_odd = _mm256_unpackhi_pd(c, d);
    const auto add = [&](size_t term, Vector x) {
      words(&sums[buckets[term]][first]) += Words(x + (p_ + kBias)) - kBiasBits;
    };
    add(0, _mm256_permute2f128_pd(ab_even, cd_even, 0x20));
    add(1, _mm256_permute2f128_pd(ab_odd, cd_odd, 0x20));
    add(2, _mm256_permute2f128_pd(ab_even, cd_even, 0x31));
    add(3, _mm256_permute2f128_pd(ab_odd, cd_odd, 0x31));
  }

  Vector p_;
  Vector reciprocal_;
  Vector two_32_;
};

#include "cpu/gcd/generic.hpp"

}  // namespace sumset::detail::avx2_gcd

SUMSET_END_TARGET

const sumset::detail::GcdKernels& sumset::detail::avx2_gcd::table() { return kTable; }
#endif
