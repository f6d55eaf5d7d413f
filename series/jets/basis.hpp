#pragma once

#include <span>
#include <vector>

#include "common/polynomials/cutoff.hpp"

namespace sumset::detail {

/// The monomials in some of a ring's variables that a truncation keeps, numbered by total degree and within that in
/// descending lex order. Its functions know a variable by its position among those.
class Basis {
 public:
  static constexpr u32 kDropped = ~u32{0};

  /// The variables ascend. Throws InputError if there are infinitely many monomials or none, and ResourceError if there
  /// are too many.
  Basis(const Cutoff& cutoff, std::vector<size_t> variables);

  [[nodiscard]] size_t size() const { return starts_.back(); }
  [[nodiscard]] const std::vector<size_t>& variables() const { return variables_; }
  /// Of a variable of the ring, or `kDropped`.
  [[nodiscard]] u32 position(size_t variable) const { return positions_[variable]; }
  [[nodiscard]] size_t top_degree() const { return top_; }
  /// The number of monomials of a lower degree, which is at most one above the top.
  [[nodiscard]] size_t start(size_t degree) const { return starts_[degree]; }
  [[nodiscard]] size_t degree_of(size_t index) const;

  // For each monomial: its exponent of a variable, its product with that, and its quotient by that.
  [[nodiscard]] const u32* exponents(size_t position) const { return columns_[position].exponents.data(); }
  [[nodiscard]] const u32* times(size_t position) const { return columns_[position].times.data(); }
  [[nodiscard]] const u32* over(size_t position) const { return columns_[position].over.data(); }
  /// A monomial other than 1 is its first variable times its parent.
  [[nodiscard]] size_t first_variable(size_t index) const { return origins_[index].first; }
  [[nodiscard]] size_t parent(size_t index) const { return origins_[index].parent; }

  // These have an exponent for each variable of the ring.
  [[nodiscard]] u32 find(std::span<const u64> exponents) const;
  /// Leaves the exponents of other variables as they are.
  void read(size_t index, std::span<u64> exponents) const;

  /// Each monomial's number in `other`, or `kDropped`, when the variables go to those positions there.
  [[nodiscard]] Buffer<u32> images(const Basis& other, std::span<const u32> positions) const;

 private:
  struct Column {
    Buffer<u32> exponents;
    Buffer<u32> times;
    Buffer<u32> over;
  };
  struct Origin {
    u32 first;
    u32 parent;
  };

  void add_degree(const Cutoff& cutoff);
  void link_degree(size_t begin, size_t end);

  std::vector<size_t> variables_;
  std::vector<u32> positions_;
  std::vector<size_t> starts_{0, 1};
  size_t top_ = 0;
  std::vector<Column> columns_;
  Buffer<Origin> origins_;
};

}  // namespace sumset::detail
