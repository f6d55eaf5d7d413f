#pragma once

#include <array>
#include <span>

#include "common/numbers/residues.hpp"

namespace sumset::detail {

/// The field of p^k elements, where those are words. For k = 1 they are the residues. Otherwise they are polynomials of
/// a degree below k, with a few bits for each coefficient; the residues are then the words below p.
class FiniteField {
 public:
  /// The least extension that has 2^least_bits elements, or else the greatest that fits a word. The modulus is prime.
  explicit FiniteField(u64 prime, unsigned least_bits = 0);

  [[nodiscard]] const Residues& residues() const { return m_; }
  [[nodiscard]] u64 characteristic() const { return m_.modulus(); }
  [[nodiscard]] unsigned degree() const { return degree_; }
  [[nodiscard]] u64 size() const { return size_; }

  [[nodiscard]] u64 add(u64 a, u64 b) const { return degree_ == 1 ? m_.add(a, b) : reduce_digits(a + b); }
  [[nodiscard]] u64 subtract(u64 a, u64 b) const {
    if (degree_ != 1) return reduce_digits(a + characteristic() * ones_ - b);
    return a - b + (characteristic() & -static_cast<u64>(a < b));
  }
  [[nodiscard]] u64 multiply(u64 a, u64 b) const { return degree_ == 1 ? m_.multiply(a, b) : multiply_digits(a, b); }
  [[nodiscard]] u64 power(u64 base, u64 exponent) const;
  /// Of an element that is not zero.
  [[nodiscard]] u64 inverse(u64 a) const { return degree_ == 1 ? m_.require_inverse(a) : power(a, size_ - 2); }
  /// With one inversion for all. False, with the elements as they were, if one is zero.
  bool invert_all(std::span<u64> elements) const;
  /// The sum of `a[i] * b[i * step]`, reduced once.
  [[nodiscard]] u64 dot(const u64* a, const u64* b, std::ptrdiff_t step, size_t count) const {
    if (degree_ != 1) return dot_digits(a, b, step, count);
    WordProducts sum{};
    for (size_t i = 0; i < count; ++i) sum.add(a[i], b[static_cast<std::ptrdiff_t>(i) * step]);
    return m_.reduce(sum);
  }
  /// An element other than zero, from random bits.
  [[nodiscard]] u64 unit(u64 random) const { return numbered(1 + below(random, size_ - 1)); }

 private:
  static constexpr unsigned kMostDigits = 32;

  /// Takes p off each digit that is at least that. Each has a spare bit on top.
  [[nodiscard]] u64 reduce_digits(u64 a) const {
    const u64 half = u64{1} << (width_ - 1);
    return a - ((a + (half - characteristic()) * ones_) >> (width_ - 1) & ones_) * characteristic();
  }
  [[nodiscard]] u64 multiply_digits(u64 a, u64 b) const;
  template <class Degree>
  [[nodiscard]] u64 multiply_digits(u64 a, u64 b, Degree degree) const;
  [[nodiscard]] u64 dot_digits(const u64* a, const u64* b, std::ptrdiff_t step, size_t count) const;
  /// The element whose digits are those of a number in the base p.
  [[nodiscard]] u64 numbered(u64 number) const;
  [[nodiscard]] bool is_a_field() const;

  Residues m_;
  unsigned degree_ = 1;
  u64 size_;
  unsigned width_;  // of a digit
  u64 ones_ = 1;    // in each digit
  u64 reciprocal_ = 0;
  /// What the k-th power of the generator equals. It is short, so that reducing costs little.
  std::array<u32, kMostDigits> tail_{};
  unsigned tail_size_ = 0;
};

}  // namespace sumset::detail
