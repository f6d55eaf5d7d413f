#include "cpu/gcd/kernels.hpp"
// What the kernels use comes before the instruction set is switched on.
#include "cpu/dense/kernels/doubles.hpp"

#ifdef SUMSET_HAS_VECTORS
HWY_BEFORE_NAMESPACE();
namespace sumset::detail::double_gcd {

namespace hn = hwy::HWY_NAMESPACE;

/// Residues of a magnitude of at most p.
class Lanes : double_kernels::DoubleResidues {
  static constexpr size_t kVectors = kImagesAtOnce / kWidth;

 public:
  struct Pack {
    Vector parts[kVectors];
  };
  /// So many numbers below 2^51, and a residue, fit a word.
  static constexpr size_t kMostUnreduced = 4096;

  explicit Lanes(const FiniteField& field) : DoubleResidues(field.size()), two_32_(reduce(all(0x1p32))) {}

  static Pack fetch(const u64* from) {
    return each([=](size_t k) { return DoubleResidues::load(from + k * kWidth); });
  }
  static void put(u64* to, const Pack& x) {
    for (size_t k = 0; k < kVectors; ++k) DoubleResidues::store(to + k * kWidth, x.parts[k]);
  }
  static Pack load(const u64* from) {
    return each([=](size_t k) { return from_integer(DoubleResidues::load(from + k * kWidth)); });
  }
  // Scalar loads, since the instruction that gathers is slower on most processors.
  static Pack gather(const u64* table, const u32* at) {
    return each([=](size_t k) {
      using Plain = u64 __attribute__((vector_size(sizeof(Vector))));
      Plain words;
      for (size_t lane = 0; lane < kWidth; ++lane) words[lane] = table[at[k * kWidth + lane]];
      return from_integer(__builtin_bit_cast(Vector, words));
    });
  }
  void store(u64* to, const Pack& x) const {
    put(to, each([&](size_t k) { return to_integer(reduce(x.parts[k])); }));
  }
  [[nodiscard]] size_t zeros(const Pack& x) const {
    size_t count = 0;
    for (const Vector part : x.parts) count += hn::CountTrue(Doubles(), reduce(part) == all(0));
    return count;
  }

  [[nodiscard]] Pack multiply(const Pack& x, const Pack& y) const {
    return each([&](size_t k) { return multiply(x.parts[k], y.parts[k]); });
  }
  [[nodiscard]] Pack difference(const Pack& x, const Pack& y) const {
    return each([&](size_t k) { return reduce(x.parts[k] - y.parts[k]); });
  }
  [[nodiscard]] Pack less_products(const Pack& a, const Pack& x, const Pack& b, const Pack& y, const Pack& c,
                                   const Pack& z) const {
    return each([&](size_t k) {
      return reduce(multiply(a.parts[k], x.parts[k]) - multiply(b.parts[k], y.parts[k]) -
                    multiply(c.parts[k], z.parts[k]));
    });
  }

  /// Lane k of each image belongs to term k. The sums are left unreduced.
  void add_to_buckets(const Pack* images, const u32* buckets, ImageRow* sums) const {
#pragma GCC unroll 16
    for (size_t square = 0; square < kVectors * kVectors; ++square) {
      const size_t first = square / kVectors * kWidth;
      const size_t part = square % kVectors;
      Vector terms[kWidth];
      for (size_t j = 0; j < kWidth; ++j) terms[j] = images[first + j].parts[part];
      transpose(terms);
      for (size_t t = 0; t < kWidth; ++t) {
        u64* const sum = &sums[buckets[part * kWidth + t]][first];
        const Words positive = bits(terms[t] + (p_ + all(kBias))) - all_words(kBiasBits);
        DoubleResidues::store(sum, with_bits(bits(DoubleResidues::load(sum)) + positive));
      }
    }
  }
  void reduce_sums(std::span<ImageRow> sums) const {
    for (ImageRow& row : sums) {
      const Pack words = fetch(row.data());
      store(row.data(), each([&](size_t k) {
              return multiply(from_integer(high_half(words.parts[k])), two_32_) +
                     from_integer(low_half(words.parts[k]));
            }));
    }
  }

 private:
  template <class Part>
  [[gnu::always_inline]] static Pack each(Part part) {
    Pack pack{};
#pragma GCC unroll 4
    for (size_t k = 0; k < kVectors; ++k) pack.parts[k] = part(k);
    return pack;
  }

  /// Rounding the reciprocal and the product each add at most p/8 to what `reduce` leaves.
  [[nodiscard]] Vector multiply(Vector x, Vector y) const {
    const Vector rounded = x * y;
    return reduce(rounded) + hn::MulSub(x, y, rounded);
  }

  Vector two_32_;
};

#include "cpu/gcd/generic.hpp"

}  // namespace sumset::detail::double_gcd
HWY_AFTER_NAMESPACE();

const sumset::detail::GcdKernels& sumset::detail::double_gcd::table() { return kTable; }
#endif
