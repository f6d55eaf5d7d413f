#include "cpu/dense/kernels/target.hpp"

#ifdef __x86_64__
SUMSET_BEGIN_TARGET("avx2,fma,bmi,bmi2,lzcnt")
namespace sumset::detail::avx2_kernels {

/// Residues as whole doubles of either sign, multiplied exactly with fused multiply-adds. The radix is one.
/// A reduced word is at most p in magnitude, and any word at most 2p.
class Field {
 public:
  using Vector = double __attribute__((vector_size(32)));
  using Words = u64 __attribute__((vector_size(32)));
  using Signed = i64 __attribute__((vector_size(32)));
  static constexpr size_t kWidth = 4;
  static constexpr double kSlowness = 1.9;

  struct Twiddle {
    Vector value;
    Vector over_prime;
  };
  /// The bits of the products' upper and lower parts, each with the bias that made it a whole number of last places.
  struct Sum {
    Words high{};
    Words low{};
  };

  explicit Field(const Prime& prime)
      : p_(Vector{} + static_cast<double>(prime.value)),
        reciprocal_(1 / p_),
        two_51_(twiddle(reduce(Vector{} + 0x1p51))),
        two_83_(twiddle(reduce(multiply(Vector{} + 0x1p32, two_51_)))) {}

  static u64 radix(const Prime& /*prime*/) { return 1; }
  static u64 encode(u64 residue) { return std::bit_cast<u64>(static_cast<double>(static_cast<i64>(residue))); }
  static Vector load(const u64* from) { return _mm256_loadu_pd(reinterpret_cast<const double*>(from)); }
  static void store(u64* to, Vector x) { _mm256_storeu_pd(reinterpret_cast<double*>(to), x); }
  static Vector load_first(const u64* from, size_t count) {
    return _mm256_maskload_pd(reinterpret_cast<const double*>(from), first(count));
  }
  static void store_first(u64* to, Vector x, size_t count) {
    _mm256_maskstore_pd(reinterpret_cast<double*>(to), first(count), x);
  }
  static Vector broadcast(u64 word) { return Vector(Words{} + word); }
  static bool is_zero(Vector x) { return _mm256_testz_si256(__m256i(x), __m256i(x)) != 0; }
  static Vector from_integer(Vector x) { return to_double(Words(x)); }

  [[nodiscard]] Vector reduce(Vector x) const { return _mm256_fnmadd_pd(nearest(x, reciprocal_), p_, x); }
  [[nodiscard]] Vector tighten(Vector x) const { return reduce(x); }
  // `reduce` leaves p/2. With a tightened factor `multiply` takes up to 4p, and leaves p/2 + 3|x|/32. So two levels
  // that reduce one of four words keep all within 1.95p, and two inverse ones that reduce two keep them within 0.8p.
  static Vector relax(Vector x) { return x; }
  /// From what `finish` gives.
  [[nodiscard]] Vector to_integer(Vector x) const {
    return Vector(Words(x + Vector(Words(p_) & Words(x < 0)) + kLowBias) - kLowBiasBits);
  }
  static Vector add(Vector x, Vector y) { return x + y; }
  static Vector subtract(Vector x, Vector y) { return x - y; }
  [[nodiscard]] Twiddle twiddle(Vector c) const { return {c, c * reciprocal_}; }
  [[nodiscard]] Vector multiply(Vector x, const Twiddle& c) const {
    const Vector rounded = x * c.value;
    return Vector(_mm256_fnmadd_pd(nearest(x, c.over_prime), p_, rounded)) +
           Vector(_mm256_fmsub_pd(x, c.value, rounded));
  }

  // Adding the first bias rounds a product to a multiple of 2^51, and what that drops is exact beside the second.
  static void accumulate(Sum& sum, Vector x, Vector y) {
    const Vector high = _mm256_fmadd_pd(x, y, Vector{} + kHighBias);
    sum.high += Words(high);
    sum.low += Words(_mm256_fmadd_pd(x, y, (kHighBias + kLowBias) - high));
  }
  static Sum merge(const Sum& a, const Sum& b) { return {a.high + b.high, a.low + b.low}; }
  [[nodiscard]] Vector finish(const Sum& sum, size_t count) const {
    // AVX2 has no signed shift of words, so both parts are lifted by 2^63, and that is taken off their upper pieces.
    constexpr u64 kLift = u64{1} << 63;
    const Words low = sum.low + (kLift - count * kLowBiasBits);
    const Words high = sum.high + (low >> 51) + (kLift - (kLift >> 51) - count * std::bit_cast<u64>(kHighBias));
    return reduce(to_double(low & low_bits(51)) + multiply(to_double(high & low_bits(32)), two_51_) +
                  multiply(to_double((high >> 32) - (kLift >> 32)), two_83_));
  }

 private:
  static constexpr double kHighBias = 0x1.8p103;
  static constexpr double kLowBias = 0x1.8p52;
  static constexpr u64 kLowBiasBits = std::bit_cast<u64>(kLowBias);

  static __m256i first(size_t count) { return __m256i(Signed{0, 1, 2, 3} < static_cast<i64>(count)); }
  /// Both hold for magnitudes up to 2^51.
  static Vector to_double(Words x) { return Vector(x + kLowBiasBits) - kLowBias; }
  static Vector nearest(Vector x, Vector y) { return Vector(_mm256_fmadd_pd(x, y, Vector{} + kLowBias)) - kLowBias; }

  Vector p_;
  Vector reciprocal_;
  Twiddle two_51_;
  Twiddle two_83_;
};

#include "cpu/dense/kernels/generic.hpp"

}  // namespace sumset::detail::avx2_kernels
SUMSET_END_TARGET

const sumset::detail::DenseKernels& sumset::detail::avx2_kernels::table() { return kTable; }
#endif
