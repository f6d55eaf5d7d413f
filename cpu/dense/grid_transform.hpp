#pragma once

#include "cpu/dense/images.hpp"

namespace sumset::detail {

/// For each axis but the last, which rows are neighbours along it. It does not depend on the prime.
class GridLinks {
 public:
  GridLinks(const Staircase& staircase, Team& team);

  [[nodiscard]] const Staircase& staircase() const { return staircase_; }
  /// The lines along an axis that begin in some of the rows.
  [[nodiscard]] GridLines lines(size_t axis, size_t first_row, size_t end_row) const;
  /// The first row with each value of the first coordinate, and one past the last row.
  [[nodiscard]] const std::vector<size_t>& slabs() const { return slabs_; }

 private:
  struct Axis {
    Buffer<u32> heads;  // the first row of each line
    Buffer<u32> starts;
    Buffer<GridRow> rows;
  };

  [[nodiscard]] Axis link(size_t axis) const;

  const Staircase& staircase_;
  std::vector<Axis> axes_;
  std::vector<size_t> slabs_;
};

/// Evaluation and interpolation on a staircase, modulo one prime, with as many points as monomials.
///
/// Along one axis, monomials to the Newton basis is upper triangular and the Newton basis to values is lower
/// triangular, and the leading corner of each matrix serves every shorter line. Doing the first along all axes and then
/// the second never leaves the staircase. docs/grid.md has a worked example, the cost and the source.
class GridTransform {
 public:
  /// The points of an axis are consecutive integers from zero.
  GridTransform(const GridLinks& links, const Prime& prime);

  void evaluate(u64* data, Team& team) const { apply(data, kToNewton, kToValues, team); }
  void interpolate(u64* data, Team& team) const { apply(data, kFromValues, kFromNewton, team); }

 private:
  enum Step { kToNewton, kToValues, kFromValues, kFromNewton };
  using Matrices = std::array<AlignedWords, 4>;  // one for each step

  static Matrices build_matrices(const Prime& prime, size_t size, size_t stride, bool transposed);

  [[nodiscard]] Triangle matrix(size_t axis, Step step) const;
  void apply(u64* data, Step first, Step second, Team& team) const;
  void apply_first_axis(u64* data, Step step, Team& team) const;

  const GridLinks& links_;
  const Prime& prime_;
  std::vector<Matrices> matrices_;
  std::vector<size_t> strides_;
  std::vector<size_t> matrices_of_axis_;
};

}  // namespace sumset::detail
