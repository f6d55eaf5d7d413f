#pragma once

#include "common/polynomials/queries.hpp"

namespace sumset::detail {

/// Collects terms in any order, with repeats and zeros, and puts their sum into canonical form.
class TermList {
 public:
  explicit TermList(const PolynomialRing& ring)
      : ring_(&ring), layout_(Layout::fitting(ring.size(), 0)), values_(ring.arithmetic.format) {}

  /// Throws ResourceError if the total degree is too large. In a Laurent ring exponents may be negative.
  void add(std::span<const u64> exponents, Number coefficient);
  /// The same in time that goes by `used`, the variables whose exponents are not zero.
  void add(std::span<const u64> exponents, std::span<const u32> used, Number coefficient);
  [[nodiscard]] bool empty() const { return keys_.empty(); }

  /// Leaves the list empty.
  Value finish();

 private:
  /// Makes the shift large enough for a term, and returns its exponents above the line.
  std::span<const u64> above_shift(std::span<const u64> exponents);
  /// Makes room for one more key, with fields up to `largest`.
  u64* new_key(u64 largest);
  void take(const u64* key, Number coefficient);
  void sort_and_combine();

  const PolynomialRing* ring_;
  Layout layout_;
  Buffer<u64> keys_;
  NumberList values_;
  Buffer<u64> fields_;
  Shift shift_;
  Shift shifted_;
  bool descending_ = true;
};

inline Value zero_terms(const PolynomialRing& ring) {
  return Value(Numerators(Layout::fitting(ring.size(), 0), ring.arithmetic.no_coefficients()));
}
Value constant_terms(const PolynomialRing& ring, const Number& value);
/// It uses the exponents up. Throws ResourceError if their sum is too large.
Value single_term(const PolynomialRing& ring, std::span<u64> exponents, const Number& coefficient);
Value variable_terms(const PolynomialRing& ring, size_t variable);

}  // namespace sumset::detail
