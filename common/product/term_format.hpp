#pragma once

#include "common/numbers/limbs.hpp"
#include "common/rings/arithmetic.hpp"
#include "common/terms/layout.hpp"

namespace sumset::detail {

/// How the terms of a result are laid out, whoever computes them.
class TermFormat {
 public:
  TermFormat(const Arithmetic& arithmetic, const Layout& layout, size_t sum_bits)
      : arithmetic_(arithmetic), layout_(layout), sum_bits_(sum_bits) {}

  [[nodiscard]] const Arithmetic& arithmetic() const { return arithmetic_; }
  [[nodiscard]] const Layout& layout() const { return layout_; }
  /// No sum of term products with one key reaches 2^sum_bits in magnitude.
  [[nodiscard]] size_t sum_bits() const { return sum_bits_; }
  [[nodiscard]] size_t sum_limbs() const { return sum_bits_ / 64 + 1; }
  [[nodiscard]] size_t result_limbs() const { return arithmetic_.modular() ? 1 : sum_limbs(); }
  [[nodiscard]] size_t bytes_per_term() const { return sizeof(u64) * (layout_.words + result_limbs()); }

 protected:
  const Arithmetic& arithmetic_;
  Layout layout_;
  size_t sum_bits_;
};

}  // namespace sumset::detail
