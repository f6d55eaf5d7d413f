#pragma once

#include "common/numbers/limbs.hpp"
#include "common/rings/arithmetic.hpp"
#include "common/terms/layout.hpp"

namespace sumset::detail {

/// How the terms of a result are laid out, whoever computes them.
class TermFormat {
 public:
  TermFormat(const Arithmetic& arithmetic, const Layout& layout, size_t sum_bits)
      : arithmetic_(arithmetic), layout_(layout) {
    set_sum_bits(sum_bits);
  }

  [[nodiscard]] const Arithmetic& arithmetic() const { return arithmetic_; }
  [[nodiscard]] const Layout& layout() const { return layout_; }
  /// For integer words: no sum of term products with one key reaches 2^sum_bits in magnitude.
  [[nodiscard]] size_t sum_bits() const { return sum_bits_; }
  [[nodiscard]] size_t sum_limbs() const { return sum_limbs_; }
  [[nodiscard]] size_t result_limbs() const { return arithmetic_.result_limbs(sum_limbs()); }
  /// A result that has no terms yet.
  [[nodiscard]] Numerators no_terms() const { return Numerators(layout_, arithmetic_.no_coefficients(sum_limbs())); }
  [[nodiscard]] size_t bytes_per_term() const { return sizeof(u64) * (layout_.words + result_limbs()); }

 protected:
  void set_sum_bits(size_t bits) {
    sum_bits_ = bits;
    sum_limbs_ = arithmetic_.sum_limbs(bits);
  }

  const Arithmetic& arithmetic_;
  Layout layout_;

 private:
  size_t sum_bits_ = 0;
  size_t sum_limbs_ = 0;
};

}  // namespace sumset::detail
