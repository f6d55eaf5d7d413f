#pragma once

#include "algebra/matrix/matrix.hpp"

namespace sumset::detail {

/// One step of Gauss' elimination.
struct PivotStep {
  size_t row;
  size_t column;
  std::shared_ptr<const Fraction> pivot;
  /// Of the pivot, with irreducible atoms.
  Fraction inverse;
  /// The multiples of earlier pivots' rows that have been taken from this one, by their steps.
  MatrixRow lower;
  /// What is left of the row beside the pivot.
  MatrixRow upper;
};

/// Eliminates in a square matrix, with pivots that are short and make few new entries. Empty if it is singular.
/// `progress` is told the finished share.
std::optional<std::vector<PivotStep>> eliminate_sparsely(const Fractions& fractions, const SparseMatrix& a,
                                                         MemoryTally& tally, FunctionRef<void(double)> progress);

/// The x with a x = b, for a square a whose determinant is not zero. `progress` is told the finished share.
SparseMatrix solve_sparsely(const Fractions& fractions, const SparseMatrix& a, const SparseMatrix& b,
                            FunctionRef<void(double)> progress);

}  // namespace sumset::detail
