#pragma once

#include "algebra/matrix/matrix.hpp"

// Linear algebra over fractions. Chance affects only the time. The call takes the report and the progress.
namespace sumset::detail {

struct ReducedRows {
  /// Of the given shape, with the rows of zeros last.
  SparseMatrix matrix;
  std::vector<size_t> pivots;
};

/// Tests make the first fields tiny, so that bad luck is common.
ReducedRows reduce_rows(const Call& call, const SparseMatrix& a, bool is_unlucky = false);
size_t rank_of(const Call& call, const SparseMatrix& a);
/// Its columns are a basis: one for each free column of a, which has a one there and zeros at the others.
SparseMatrix null_space(const Call& call, const SparseMatrix& a);
/// An x with a x = b, which is zero in the rows of the free columns. Empty if there is none.
std::optional<SparseMatrix> solve_system(const Call& call, const SparseMatrix& a, const SparseMatrix& b);

// These two take a square matrix.
Fraction determinant_of(const Call& call, const SparseMatrix& a);
/// No entry has the variable.
Fraction charpoly_of(const Call& call, const SparseMatrix& a, size_t variable);

/// Ends the progress, and has the report name the most general method that has been needed.
void record_linear_algebra(const Execution& execution);

}  // namespace sumset::detail
