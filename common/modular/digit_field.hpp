#pragma once

#include <array>

#include "common/modular/residues.hpp"

namespace sumset::detail {

/// An extension of Z/p whose elements are polynomials in a generator, with a few bits of one word for each coefficient.
/// The residues are the words below p.
class DigitField {
 public:
  /// One for a prime that is too large for any extension.
  static unsigned most_digits(u64 prime);
  /// If the field has up to 2^`primitive_bits` elements, all its units are powers of the generator.
  DigitField(u64 prime, unsigned degree, unsigned primitive_bits);

  [[nodiscard]] u64 size() const { return size_; }
  [[nodiscard]] u64 add(u64 a, u64 b) const { return reduce(a + b); }
  [[nodiscard]] u64 subtract(u64 a, u64 b) const { return reduce(a + prime_ * ones_ - b); }
  [[nodiscard]] u64 multiply(u64 a, u64 b) const;
  [[nodiscard]] u64 times_generator(u64 a) const;
  /// The element whose digits are those of a number in the base p, and the reverse.
  [[nodiscard]] u64 numbered(u64 number) const;
  [[nodiscard]] u64 number_of(u64 a) const;

 private:
  static constexpr unsigned kMostDigits = 32;

  /// Takes p off each digit that is at least that. Each has a spare bit on top.
  [[nodiscard]] u64 reduce(u64 a) const {
    const u64 half = u64{1} << (width_ - 1);
    return a - ((a + (half - prime_) * ones_) >> (width_ - 1) & ones_) * prime_;
  }
  [[nodiscard]] u64 residue(u64 x) const {
    x -= static_cast<u64>(u128{x} * reciprocal_ >> 64) * prime_;
    return x >= prime_ ? x - prime_ : x;
  }
  template <class Degree>
  [[nodiscard]] u64 multiply(u64 a, u64 b, Degree degree) const;
  [[nodiscard]] u64 power(u64 base, u64 exponent) const;
  [[nodiscard]] bool is_a_field() const;
  [[nodiscard]] bool is_primitive() const;

  u64 prime_;
  unsigned degree_;
  unsigned width_;  // of a digit
  u64 reciprocal_;
  u64 size_ = 1;
  u64 ones_ = 0;  // in each digit
  /// What the k-th power of the generator equals. It is short, so that reducing costs little.
  std::array<u32, kMostDigits> tail_{};
  unsigned tail_size_ = 0;
};

}  // namespace sumset::detail
