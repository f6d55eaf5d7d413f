#include "cpu/dense/kernels/doubles.hpp"

#ifdef SUMSET_HAS_VECTORS
HWY_BEFORE_NAMESPACE();
namespace sumset::detail::double_kernels {

/// The radix is one. A reduced word is at most p in magnitude, and any word at most 2p.
class Field : public DoubleResidues {
 public:
  struct Twiddle {
    Vector value;
    Vector over_prime;
  };
  /// The bits of the products' upper and lower parts, each with the bias that made it a whole number of last places.
  struct Sum {
    Words high = all_words(0);
    Words low = all_words(0);
  };

  explicit Field(const Prime& prime)
      : DoubleResidues(prime.value),
        two_51_(twiddle(reduce(all(0x1p51)))),
        two_83_(twiddle(reduce(multiply(all(0x1p32), two_51_)))) {}

  static u64 radix(const Prime& /*prime*/) { return 1; }
  static u64 encode(u64 residue) { return std::bit_cast<u64>(static_cast<double>(static_cast<i64>(residue))); }
  static Vector load_first(const u64* from, size_t count) {
    static constexpr std::array<u64, 8> kMasks{~u64{0}, ~u64{0}, ~u64{0}, ~u64{0}};
    const auto wanted = hn::MaskFromVec(hn::LoadU(Unsigned(), &kMasks[4 - std::min<size_t>(count, 4)]));
    return with_bits(hn::MaskedLoad(wanted, Unsigned(), from));
  }
  // A masked store takes longer on AMD's processors, and elsewhere would write back words that another thread owns.
  static void store_first(u64* to, Vector x, size_t count) {
    if (count >= kWidth) return store(to, x);
    std::array<u64, kWidth> words;
    store(words.data(), x);
    to[0] = words[0];
    to[count / 2] = words[count / 2];
    to[count - 1] = words[count - 1];
  }

  static Vector add_words(Vector x, Vector y) { return with_bits(bits(x) + bits(y)); }
  static Vector from_short(Vector x) { return from_integer(x); }

  [[nodiscard]] Vector tighten(Vector x) const { return reduce(x); }
  [[nodiscard]] Vector settle(Vector x) const { return reduce(x); }
  // `reduce` leaves p/2. With a tightened factor `multiply` takes up to 4p, and leaves p/2 + 3|x|/32. So two levels
  // that reduce one of four words keep all within 1.95p, and two inverse ones that reduce two keep them within 0.9p.
  static Vector relax(Vector x) { return x; }
  static Vector add(Vector x, Vector y) { return x + y; }
  static Vector subtract(Vector x, Vector y) { return x - y; }
  [[nodiscard]] Twiddle twiddle(Vector c) const { return {c, c * reciprocal_}; }
  [[nodiscard]] Vector multiply(Vector x, const Twiddle& c) const {
    const Vector rounded = x * c.value;
    return hn::NegMulAdd(nearest(x, c.over_prime), p_, rounded) + hn::MulSub(x, c.value, rounded);
  }

  // Beside a bias, a sum of four products of less than 2^99 keeps just their multiples of 2^50. What each step drops
  // comes from one more fused operation, and is at most 2^49. The two halves have opposite biases, which cancel.
  template <size_t Count, class Factors>
  [[gnu::always_inline]] Vector short_sum(Factors factors) const {
    constexpr double kSumBias = 0x1.8p102;
    std::array<Vector, 2> high{all(kSumBias), all(-kSumBias)};
    std::array<Vector, 2> low{all(0), all(0)};
#pragma GCC unroll 8
    for (size_t j = 0; j < Count; ++j) {
      const auto [x, y] = factors(j);
      const Vector before = std::exchange(high[j % 2], hn::MulAdd(x, y, high[j % 2]));
      const Vector dropped = hn::MulAdd(x, y, before - high[j % 2]);
      low[j % 2] = j < 2 ? dropped : low[j % 2] + dropped;
    }
    // The quotient is below 2^52, so it is rounded to an even number. That leaves 1.5p, and 4p of the low parts.
    const Vector rounded = high[0] + high[1];
    const Vector quotient = hn::MulAdd(rounded, reciprocal_, all(2 * kBias)) - all(2 * kBias);
    return reduce(hn::NegMulAdd(quotient, p_, rounded) + (Count == 1 ? low[0] : low[0] + low[1]));
  }

  // Adding the first bias rounds a product to a multiple of 2^51, and what that drops is exact beside the second.
  static void accumulate(Sum& sum, Vector x, Vector y) {
    const Vector high = hn::MulAdd(x, y, all(kHighBias));
    sum.high += bits(high);
    sum.low += bits(hn::MulAdd(x, y, all(kHighBias + kBias) - high));
  }
  static Sum merge(const Sum& a, const Sum& b) { return {a.high + b.high, a.low + b.low}; }
  [[nodiscard]] Vector finish(const Sum& sum, size_t count) const {
    // AVX2 has no signed shift of words, so both parts are lifted by 2^63, and that is taken off their upper pieces.
    constexpr u64 kLift = u64{1} << 63;
    const Words low = sum.low + all_words(kLift - count * kBiasBits);
    const Words high =
        sum.high + hn::ShiftRight<51>(low) + all_words(kLift - (kLift >> 51) - count * std::bit_cast<u64>(kHighBias));
    const auto value = [](Words x) { return from_integer(with_bits(x)); };
    return reduce(value(low & all_words(low_bits(51))) + multiply(value(high & all_words(low_bits(32))), two_51_) +
                  multiply(value(hn::ShiftRight<32>(high) - all_words(kLift >> 32)), two_83_));
  }

 private:
  static constexpr double kHighBias = 0x1.8p103;

  Twiddle two_51_;
  Twiddle two_83_;
};

#include "cpu/dense/kernels/generic.hpp"

}  // namespace sumset::detail::double_kernels
HWY_AFTER_NAMESPACE();

const sumset::detail::DenseKernels& sumset::detail::double_kernels::table() { return kTable; }
#endif
