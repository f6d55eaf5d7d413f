#pragma once

#include "common/rings/number_list.hpp"
#include "common/terms/terms.hpp"

namespace sumset::detail {

/// Collects terms in any order, with repeats and zeros, and puts their sum into canonical form.
class TermList {
 public:
  explicit TermList(const PolynomialRing& ring)
      : ring_(&ring), layout_(Layout::fitting(ring.size(), 0)), values_(ring.arithmetic.real()) {}

  /// Throws ResourceError if the total degree is too large.
  void add(std::span<const u64> exponents, Number coefficient);
  /// The same in time that goes by `used`, the variables whose exponents are not zero.
  void add(std::span<const u64> exponents, std::span<const u32> used, Number coefficient);
  [[nodiscard]] bool empty() const { return keys_.empty(); }

  /// Leaves the list empty.
  Terms finish();

 private:
  /// Makes room for one more key, with fields up to `largest`.
  u64* new_key(u64 largest);
  void take(const u64* key, Number coefficient);
  void sort_and_combine();
  void store_fractions(Terms& result) const;

  const PolynomialRing* ring_;
  Layout layout_;
  Buffer<u64> keys_;
  NumberList values_;
  Buffer<u64> fields_;
  bool descending_ = true;
};

Terms variable_terms(const PolynomialRing& ring, size_t variable);

}  // namespace sumset::detail
