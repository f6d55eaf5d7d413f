#pragma once

#include "cpu/rows/rows.hpp"
#include "univariate/convolution.hpp"

namespace sumset::detail {

/// Arithmetic modulo a monic polynomial of the second degree or more. An element is a row of `PaddedRows`, as wide as
/// that degree. An output may be one of the operands. It is for one thread.
class QuotientRing {
 public:
  QuotientRing(const FiniteField& field, DenseView modulus);

  [[nodiscard]] const FiniteField& field() const { return field_; }
  [[nodiscard]] size_t degree() const { return degree_; }

  /// An element that many others are to be multiplied by. It knows its share of the modulus, from which the quotient
  /// of each product follows directly (Shoup, 1995).
  struct Multiplier {
    /// The element, minus the modulus, and the quotient of x^n times the element.
    PaddedRows rows;
    Convolution::Transformed element{};
    Convolution::Transformed share{};
  };
  [[nodiscard]] Multiplier multiplier(const u64* b);

  void multiply(u64* out, const u64* a, const u64* b);
  void multiply(u64* out, const u64* a, const Multiplier& b);
  /// Multiplies by x + constant.
  void times_linear(u64* f, u64 constant) const;
  // The exponent of these two is not zero.
  void raise(u64* f, u64 exponent);
  void power_of_linear(u64* out, u64 constant, u64 exponent);
  void add(u64* sum, const u64* f) const;

 private:
  enum Row : size_t { kModulus, kReciprocal, kOperand, kQuotient, kBase, kRows };
  struct Transforms {
    Transforms(const Residues& m, size_t length) : whole(m, length), wrapped(m, length / 2) {}

    Convolution whole;
    Convolution wrapped;
    Convolution::Transformed reciprocal{};
    Convolution::Transformed minus_modulus{};
  };

  void multiply_by_transforms(u64* out, const u64* a, const u64* b);

  const FiniteField& field_;
  size_t degree_;
  /// The reciprocal is the quotient of x^(2n - 1) by the modulus, which turns later quotients into products.
  PaddedRows rows_;
  PaddedRows products_;
  std::unique_ptr<Transforms> transforms_;
};

/// The map that raises the elements of such a ring to the power q^k, for the size q of the field.
///
/// It fixes the field and keeps sums, so it takes g(x) to g(h), where h is the image of x. With a table of the first m
/// powers of h, each m coefficients of g need one product by a matrix and one in the ring (Brent and Kung, 1978).
class Frobenius {
 public:
  /// The expected number of uses decides how much is prepared.
  Frobenius(QuotientRing& ring, const u64* image_of_x, size_t k, size_t uses);

  void apply(u64* f);

 private:
  QuotientRing& ring_;
  size_t k_;
  /// Zero in a field so small that plain powers are faster.
  size_t block_;
  /// The powers below the block's length, and two rows to work in.
  PaddedRows rows_;
  QuotientRing::Multiplier next_block_;
};

}  // namespace sumset::detail
