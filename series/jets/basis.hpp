#pragma once

#include <span>
#include <vector>

#include "common/base/lazy.hpp"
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

  // For each monomial: its exponent of a variable, its product with that, and its quotient by that. These columns are
  // made when they are first needed, since all of them together may be far larger than the basis.
  [[nodiscard]] const u32* exponents(size_t position) const { return column(position).exponents.data(); }
  [[nodiscard]] const u32* times(size_t position) const { return column(position).times.data(); }
  [[nodiscard]] const u32* over(size_t position) const { return column(position).over.data(); }
  // Single entries of the last two. Among many variables they make no column.
  [[nodiscard]] u32 product(size_t index, size_t position) const {
    return variables_.size() <= kFewColumns ? times(position)[index] : search_product(index, position);
  }
  [[nodiscard]] u32 quotient(size_t index, size_t position) const {
    return variables_.size() <= kFewColumns ? over(position)[index] : search_quotient(index, position);
  }
  /// A monomial other than 1 is its first variable times its parent.
  [[nodiscard]] size_t first_variable(size_t index) const { return origins_[index].first; }
  [[nodiscard]] size_t parent(size_t index) const { return origins_[index].parent; }
  /// The exponent of its first variable, and the monomial without that power.
  [[nodiscard]] size_t first_exponent(size_t index) const { return powers_[index].exponent; }
  [[nodiscard]] size_t rest(size_t index) const { return powers_[index].rest; }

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

    bool operator==(const Origin&) const = default;
    bool operator<(const Origin& other) const {
      return std::pair(first, parent) < std::pair(other.first, other.parent);
    }
  };
  struct FirstPower {
    u32 exponent;
    u32 rest;
  };
  class Sieve;
  static constexpr size_t kFewColumns = 32;

  void add_degree(const Cutoff& cutoff, Sieve& sieve);
  [[nodiscard]] const Column& column(size_t position) const {
    return columns_[position].get([this, position] { return make_column(position); });
  }
  [[nodiscard]] Column make_column(size_t position) const;
  [[nodiscard]] u32 search_product(size_t index, size_t position) const;
  [[nodiscard]] u32 search_quotient(size_t index, size_t position) const;
  [[nodiscard]] u32 times_first_power(u32 monomial, size_t index) const;

  std::vector<size_t> variables_;
  std::vector<u32> positions_;
  std::vector<size_t> starts_{0, 1};
  size_t top_ = 0;
  std::vector<Lazy<Column>> columns_;
  Buffer<Origin> origins_;
  Buffer<FirstPower> powers_;
};

}  // namespace sumset::detail
