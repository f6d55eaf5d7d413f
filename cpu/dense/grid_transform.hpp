#pragma once

#include "cpu/dense/images.hpp"
#include "cpu/dense/roots.hpp"

namespace sumset::detail {

/// For each axis but the last, which rows are neighbours along it. It does not depend on the prime.
class GridLinks {
 public:
  struct Axis {
    Buffer<u32> heads;   // the first row of each line
    Buffer<u32> starts;  // in `rows`, of each line and of the one after the last
    Buffer<GridRow> rows;
    Buffer<u32> numbers;  // of those rows
    /// Whether every line has the axis's whole length, as in a box.
    bool is_free;
  };

  explicit GridLinks(const Staircase& staircase);

  [[nodiscard]] const Staircase& staircase() const { return staircase_; }
  [[nodiscard]] const std::vector<Axis>& axes() const { return axes_; }
  /// Where the slabs begin, and one past the last row. A slab has all rows with some values of the first coordinate.
  [[nodiscard]] const std::vector<size_t>& slabs() const { return slabs_; }

 private:
  [[nodiscard]] Axis link(size_t axis) const;

  const Staircase& staircase_;
  std::vector<Axis> axes_;
  std::vector<size_t> slabs_;
};

/// Evaluation and interpolation on a staircase, modulo one prime, with as many points as monomials.
///
/// Along one axis, monomials to the Newton basis is upper triangular and the Newton basis to values is lower
/// triangular, so a short line needs nothing of a long one. Doing the first along all axes and then the second never
/// leaves the staircase. The points are roots of unity, so each step is a fast transform. docs/internals/grid.md has a
/// worked example, the cost and the source.
class GridTransform {
 public:
  GridTransform(const GridLinks& links, const Prime& prime);

  void evaluate(u64* data) const;
  /// From reduced words.
  void interpolate(u64* data) const;

 private:
  class Pass;

  const GridLinks& links_;
  const Prime& prime_;
  Roots roots_;
};

}  // namespace sumset::detail
