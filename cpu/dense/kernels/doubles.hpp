#pragma once

#include "cpu/dense/kernels/target.hpp"

// This comes last.
#include "common/base/highway.hpp"

#ifdef SUMSET_HAS_VECTORS

HWY_BEFORE_NAMESPACE();
namespace sumset::detail::double_kernels {

namespace hn = hwy::HWY_NAMESPACE;

/// Residues modulo a prime below 2^50, as whole doubles of either sign. A fused multiply-add gives the exact error of a
/// rounded product, so nothing is ever lost. It serves AVX2 and NEON.
class DoubleResidues {
 public:
  using Doubles = hn::ScalableTag<double>;
  using Unsigned = hn::RebindToUnsigned<Doubles>;
  using Vector = hn::Vec<Doubles>;
  using Words = hn::Vec<Unsigned>;
  static constexpr size_t kWidth = sizeof(Vector) / sizeof(double);

  explicit DoubleResidues(u64 prime)
      : p_(all(static_cast<double>(prime))), reciprocal_(all(1 / static_cast<double>(prime))) {}

  static Vector all(double x) { return hn::Set(Doubles(), x); }
  static Words all_words(u64 x) { return hn::Set(Unsigned(), x); }
  static Words bits(Vector x) { return hn::BitCast(Unsigned(), x); }
  static Vector with_bits(Words x) { return hn::BitCast(Doubles(), x); }

  // These move bits, whatever they stand for.
  static Vector load(const u64* from) { return with_bits(hn::LoadU(Unsigned(), from)); }
  static void store(u64* to, Vector x) { hn::StoreU(bits(x), Unsigned(), to); }
  static Vector broadcast(u64 word) { return with_bits(all_words(word)); }
  static Vector high_half(Vector words) { return with_bits(hn::ShiftRight<32>(bits(words))); }
  static Vector low_half(Vector words) { return with_bits(bits(words) & all_words(low_bits(32))); }
  static void transpose(Vector* square) {
    for (size_t k = 0; k < kWidth; k += 2) {
      const Vector even = hn::InterleaveLower(Doubles(), square[k], square[k + 1]);
      square[k + 1] = hn::InterleaveUpper(Doubles(), square[k], square[k + 1]);
      square[k] = even;
    }
    for (size_t k = 0; k + 2 < kWidth; ++k) {
      const Vector lower = hn::ConcatLowerLower(Doubles(), square[k + 2], square[k]);
      square[k + 2] = hn::ConcatUpperUpper(Doubles(), square[k + 2], square[k]);
      square[k] = lower;
    }
  }

  /// From the bits of an integer whose magnitude is at most 2^51.
  static Vector from_integer(Vector x) { return with_bits(bits(x) + all_words(kBiasBits)) - all(kBias); }
  /// The bits of the residue below p, from a magnitude below p.
  [[nodiscard]] Vector to_integer(Vector x) const {
    return with_bits(bits(x + hn::IfThenElseZero(x < all(0), p_) + all(kBias)) - all_words(kBiasBits));
  }
  /// The magnitude that is left is p/2, and a little more for each time that p has been taken off.
  [[nodiscard]] Vector reduce(Vector x) const { return hn::NegMulAdd(nearest(x, reciprocal_), p_, x); }

 protected:
  /// Adding it rounds to a whole number, which then stands in the low bits.
  static constexpr double kBias = 0x1.8p52;
  static constexpr u64 kBiasBits = std::bit_cast<u64>(kBias);

  /// The whole number next to a product whose magnitude is at most 2^51.
  static Vector nearest(Vector x, Vector y) { return hn::MulAdd(x, y, all(kBias)) - all(kBias); }

  Vector p_;
  Vector reciprocal_;
};

}  // namespace sumset::detail::double_kernels
HWY_AFTER_NAMESPACE();

#endif
