#pragma once

#include <functional>

#include "common/polynomials/cutoff.hpp"

namespace sumset::detail {

/// The monomials that a truncation keeps, numbered by total degree and within that in descending lex order.
/// Multiplying by a monomial keeps that order.
class Basis {
 public:
  static constexpr u32 kDropped = ~u32{0};

  /// Throws InputError if there are infinitely many monomials or none, and ResourceError if there are too many.
  explicit Basis(const Cutoff& cutoff);

  [[nodiscard]] size_t size() const { return starts_.back(); }
  [[nodiscard]] size_t variables() const { return variables_; }
  [[nodiscard]] size_t top_degree() const { return starts_.size() - 2; }
  /// The number of monomials of a lower degree.
  [[nodiscard]] size_t start(size_t degree) const { return starts_[std::min(degree, starts_.size() - 1)]; }
  [[nodiscard]] std::span<const u64> exponents(size_t index) const {
    return {exponents_.data() + index * variables_, variables_};
  }
  /// The monomial times a variable.
  [[nodiscard]] u32 times(size_t index, size_t variable) const { return times_[index * variables_ + variable]; }
  [[nodiscard]] u32 find(std::span<const u64> exponents) const;

  /// Calls `visit(index, degree, products)` for every monomial up to a degree, where `products[j]` is its product with
  /// monomial j, or `kDropped`. The list ends where degrees get too high.
  void for_each_multiplier(size_t most_degree,
                           const std::function<void(size_t, size_t, std::span<const u32>)>& visit) const;

 private:
  size_t variables_;
  std::vector<size_t> starts_{0};
  Buffer<u64> exponents_;
  Buffer<u32> times_;
};

}  // namespace sumset::detail
