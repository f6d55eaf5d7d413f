#pragma once

#include "series/jets/basis.hpp"

namespace sumset::detail {

/// For each monomial of a basis, the pairs of monomials other than 1 whose product it is.
///
/// A pair (i, j) with i <= j is listed once, and stands for x_i y_j + y_i x_j. Where the j of consecutive monomials
/// are consecutive too, one entry serves all those in a group of `width`.
class ProductTable {
 public:
  struct Entry {
    u32 first;  // j, for the group's first lane, plus the width
    u32 rest;   // 2i, plus one if i = j; above 8 bits that say which lanes take part, two for each

    [[nodiscard]] u32 scalar() const { return rest >> 8; }
  };

  ProductTable(const Basis& basis, size_t width);

  [[nodiscard]] size_t width() const { return width_; }
  /// Each degree begins a new group.
  [[nodiscard]] size_t first_group(size_t degree) const { return first_groups_[degree]; }
  [[nodiscard]] std::span<const Entry> entries(size_t group) const {
    return {&entries_[starts_[group]], starts_[group + 1] - starts_[group]};
  }

 private:
  size_t width_;
  std::vector<size_t> first_groups_;
  std::vector<size_t> starts_;
  Buffer<Entry> entries_;
};

}  // namespace sumset::detail
