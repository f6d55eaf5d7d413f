#pragma once

#include "series/jets/basis.hpp"

namespace sumset::detail {

/// For each monomial of a basis, the pairs of monomials other than 1 whose product it is.
///
/// A pair (i, j) with i <= j is listed once, and stands for x_i y_j + y_i x_j. Where the j of consecutive monomials
/// are consecutive too, one entry serves all those in a group of `width`.
class ProductTable {
 public:
  /// The monomials of a group are its lanes. An entry adds the pair (i, j + k) to lane k, for some of the lanes.
  struct Entry {
    /// j + width. Lane 0 may not take part, so j can be as low as 1 - width; the array of pairs has a margin for that.
    u32 first;
    /// The low 8 bits are a mask, with two bits for each lane that takes part. Above them is the place of x_i and y_i
    /// among the scalars: 2i, or 2i + 1 for their halves, which serve the pair (i, i).
    u32 rest;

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
