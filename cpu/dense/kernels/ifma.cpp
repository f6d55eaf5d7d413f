#include "common/modular/wide_words.hpp"
#include "cpu/dense/kernels/target.hpp"

#ifdef __x86_64__
SUMSET_BEGIN_IFMA
namespace sumset::detail::ifma_kernels {

/// Montgomery's arithmetic with radix 2^52. A reduced word is below 2p, and any word below 4p.
class Field {
 public:
  using Vector = u64 __attribute__((vector_size(64)));
  static constexpr size_t kWidth = 8;

  struct Twiddle {
    Vector value;
    Vector over_prime;
  };
  struct Sum {
    __m512i low{};
    __m512i high{};
  };

  explicit Field(const Prime& prime)
      : p_(broadcast(prime.value)),
        inverse_(broadcast(prime.inverse)),
        gap_(broadcast((u64{1} << Prime::kBits) - prime.value)) {}

  static u64 radix(const Prime& prime) { return prime.residues.reduce(0, u64{1} << 52); }
  static u64 encode(u64 residue) { return residue; }
  static Vector load(const u64* from) { return Vector(_mm512_loadu_si512(from)); }
  static void store(u64* to, Vector x) { _mm512_storeu_si512(to, __m512i(x)); }
  static Vector load_first(const u64* from, size_t count) {
    return Vector(_mm512_maskz_loadu_epi64(first(count), from));
  }
  static void store_first(u64* to, Vector x, size_t count) { _mm512_mask_storeu_epi64(to, first(count), __m512i(x)); }
  static Vector broadcast(u64 word) { return Vector{} + word; }

  static void transpose(Vector* square) { wide::transpose(square); }
  static Vector high_half(Vector words) { return words >> 32; }
  static Vector low_half(Vector words) { return words & low_bits(32); }
  static Vector add_words(Vector x, Vector y) { return x + y; }
  static Vector from_integer(Vector x) { return x; }
  [[nodiscard]] Vector from_short(Vector x) const { return least(x, x + p_); }
  static Vector settle(Vector x) { return x; }

  [[nodiscard]] Vector reduce(Vector x) const { return least(x, x - (p_ + p_)); }
  [[nodiscard]] Vector relax(Vector x) const { return reduce(x); }
  [[nodiscard]] Vector tighten(Vector x) const { return least(x, x - p_); }
  [[nodiscard]] Vector to_integer(Vector x) const { return tighten(x); }
  static Vector add(Vector x, Vector y) { return x + y; }
  [[nodiscard]] Vector subtract(Vector x, Vector y) const { return x + (p_ + p_) - y; }
  [[nodiscard]] Twiddle twiddle(Vector c) const { return {c, plus_low(Vector{}, c, inverse_)}; }
  [[nodiscard]] Vector multiply(Vector x, const Twiddle& c) const {
    return plus_high(p_, x, c.value) - plus_high(Vector{}, plus_low(Vector{}, x, c.over_prime), p_);
  }

  static void accumulate(Sum& sum, Vector x, Vector y) {
    sum.low = _mm512_madd52lo_epu64(sum.low, __m512i(x), __m512i(y));
    sum.high = _mm512_madd52hi_epu64(sum.high, __m512i(x), __m512i(y));
  }
  static Sum merge(const Sum& a, const Sum& b) {
    return {_mm512_add_epi64(a.low, b.low), _mm512_add_epi64(a.high, b.high)};
  }
  /// One step of Montgomery's leaves up to 63 bits. Those above the 50th fold down, since the prime is so near 2^50.
  [[nodiscard]] Vector finish(const Sum& sum, size_t /*count*/) const {
    const auto low = Vector(sum.low);
    const Vector wide =
        Vector(sum.high) + (low >> 52) + p_ - plus_high(Vector{}, plus_low(Vector{}, low, inverse_), p_);
    return plus_low(wide & low_bits(Prime::kBits), wide >> Prime::kBits, gap_);
  }

  template <size_t Count, class Factors>
  [[gnu::always_inline]] Vector short_sum(Factors factors) const {
    Sum sum;
#pragma GCC unroll 8
    for (size_t j = 0; j < Count; ++j) accumulate(sum, factors(j).x, factors(j).y);
    return finish(sum, Count);
  }

 private:
  static __mmask8 first(size_t count) {
    return static_cast<__mmask8>(_bzhi_u32(0xff, static_cast<unsigned>(std::min<size_t>(count, 8))));
  }
  static Vector least(Vector x, Vector y) { return Vector(_mm512_maskz_min_epu64(0xff, __m512i(x), __m512i(y))); }
  static Vector plus_low(Vector sum, Vector x, Vector y) {
    return Vector(_mm512_madd52lo_epu64(__m512i(sum), __m512i(x), __m512i(y)));
  }
  static Vector plus_high(Vector sum, Vector x, Vector y) {
    return Vector(_mm512_madd52hi_epu64(__m512i(sum), __m512i(x), __m512i(y)));
  }

  Vector p_;
  Vector inverse_;
  Vector gap_;
};

#include "cpu/dense/kernels/generic.hpp"

}  // namespace sumset::detail::ifma_kernels
SUMSET_END_TARGET

const sumset::detail::DenseKernels& sumset::detail::ifma_kernels::table() { return kTable; }
#endif
