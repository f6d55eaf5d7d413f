#pragma once

#include <memory>
#include <vector>

#include "common/modular/digit_field.hpp"

namespace sumset::detail {

/// A small extension field by Zech's logarithms. Zero is itself, and the generator's k-th power is k + 1.
struct ZechField {
  [[nodiscard]] u32 multiply(u32 a, u32 b) const {
    const u32 sum = a + b - 1;
    return a == 0 || b == 0 ? 0 : sum > units ? sum - units : sum;
  }
  /// a + b = a (1 + b / a)
  [[nodiscard]] u32 add(u32 a, u32 b) const {
    if (a == 0 || b == 0) return a + b;
    return multiply(a, one_plus[b >= a ? b - a : b - a + units]);
  }
  [[nodiscard]] u32 subtract(u32 a, u32 b) const { return add(a, multiply(b, minus_one)); }
  [[nodiscard]] u32 inverse(u32 a) const { return a == 1 ? 1 : units + 2 - a; }

  u32 units = 0;
  u32 minus_one = 0;
  const u32* one_plus = nullptr;  // by the logarithm
};

/// The field of p^k elements, where those are words. For k = 1 they are the residues. In every field, zero and one are
/// those words. It is cheap to copy, and the tables of an extension are made once.
class FiniteField {
 public:
  /// An extension of up to this many elements has tables.
  static constexpr unsigned kMostTabledBits = 20;

  /// The least extension that has 2^least_bits elements, or else the greatest that fits a word. The modulus is prime.
  explicit FiniteField(u64 prime, unsigned least_bits = 0) : FiniteField(Residues(prime), least_bits) {}
  explicit FiniteField(const Residues& m, unsigned least_bits = 0) : m_(m), size_(m.modulus()) {
    if (bit_length(size_) <= least_bits) extend(least_bits);
  }

  [[nodiscard]] const Residues& residues() const { return m_; }
  [[nodiscard]] u64 characteristic() const { return m_.modulus(); }
  [[nodiscard]] unsigned degree() const { return degree_; }
  [[nodiscard]] u64 size() const { return size_; }
  /// Null unless it has tables.
  [[nodiscard]] const ZechField* zech() const { return zech_.units != 0 ? &zech_ : nullptr; }

  [[nodiscard]] u64 from_residue(u64 residue) const {
    return zech() != nullptr ? extension_->of_residue[residue] : residue;
  }
  /// Empty for an element outside the prime field.
  [[nodiscard]] std::optional<u64> to_residue(u64 element) const;

  [[nodiscard]] u64 add(u64 a, u64 b) const {
    return degree_ == 1 ? m_.add(a, b) : zech() != nullptr ? zech_.add(a, b) : extension_->digits.add(a, b);
  }
  [[nodiscard]] u64 subtract(u64 a, u64 b) const {
    return degree_ == 1        ? m_.subtract(a, b)
           : zech() != nullptr ? zech_.subtract(a, b)
                               : extension_->digits.subtract(a, b);
  }
  [[nodiscard]] u64 negate(u64 a) const { return subtract(0, a); }
  [[nodiscard]] u64 multiply(u64 a, u64 b) const {
    return degree_ == 1        ? m_.multiply(a, b)
           : zech() != nullptr ? zech_.multiply(a, b)
                               : extension_->digits.multiply(a, b);
  }
  [[nodiscard]] u64 power(u64 base, u64 exponent) const;
  /// Of an element that is not zero.
  [[nodiscard]] u64 inverse(u64 a) const {
    return a == 1              ? 1
           : degree_ == 1      ? m_.require_inverse(a)
           : zech() != nullptr ? zech_.inverse(a)
                               : power(a, size_ - 2);
  }
  /// With one inversion for all. False, with the elements as they were, if one is zero.
  bool invert_all(std::span<u64> elements) const;
  /// The sum of `a[i] * b[i * step]`, reduced once.
  [[nodiscard]] u64 dot(const u64* a, const u64* b, std::ptrdiff_t step, size_t count) const {
    if (degree_ != 1) return dot_in_extension(a, b, step, count);
    WordProducts sum{};
    for (size_t i = 0; i < count; ++i) sum.add(a[i], b[static_cast<std::ptrdiff_t>(i) * step]);
    return m_.reduce(sum);
  }
  /// An element other than zero, from random bits.
  [[nodiscard]] u64 unit(u64 random) const {
    const u64 number = 1 + below(random, size_ - 1);
    return degree_ == 1 || zech() != nullptr ? number : extension_->digits.numbered(number);
  }

 private:
  struct Extension {
    Extension(u64 prime, unsigned degree);

    DigitField digits;
    std::vector<u32> one_plus;
    std::vector<u32> of_residue;
    /// By the logarithm, over that of a generator of the prime field.
    std::vector<u32> residues;
  };

  void extend(unsigned least_bits);
  [[nodiscard]] u64 dot_in_extension(const u64* a, const u64* b, std::ptrdiff_t step, size_t count) const;

  Residues m_;
  unsigned degree_ = 1;
  u64 size_;
  ZechField zech_;
  std::shared_ptr<const Extension> extension_;
};

}  // namespace sumset::detail
