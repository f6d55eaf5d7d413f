#pragma once

#include "algebra/fractions/fraction.hpp"

// Sparse matrices over a ring's fractions.
namespace sumset::detail {

struct MatrixEntry {
  size_t column;
  std::shared_ptr<const Fraction> value;
};
/// By rising column. No entry is zero.
using MatrixRow = std::vector<MatrixEntry>;

struct SparseMatrix {
  /// Of zeros. Throws ResourceError if there is no room for that shape.
  SparseMatrix(size_t height, size_t width);

  /// Null for a zero.
  [[nodiscard]] const MatrixEntry* find(size_t row, size_t column) const;
  [[nodiscard]] size_t entries() const;

  std::vector<MatrixRow> rows;
  size_t columns;
};

/// Appends an entry, unless it is zero.
void append_entry(MatrixRow& row, size_t column, Fraction value);

SparseMatrix identity_matrix(const Fractions& fractions, size_t order);
SparseMatrix transposed(const SparseMatrix& a);
/// The columns of b follow those of a.
SparseMatrix side_by_side(const SparseMatrix& a, const SparseMatrix& b);

/// Applies a map that keeps zero to each entry, on all threads. `whole` is told of the progress.
SparseMatrix map_entries(const Execution& whole, const SparseMatrix& a, FunctionRef<Fraction(const Fraction&)> map);
/// The shapes fit.
SparseMatrix add_matrices(const Fractions& fractions, const SparseMatrix& a, const SparseMatrix& b, bool subtract);
SparseMatrix multiply_matrices(const Call& whole, const SparseMatrix& a, const SparseMatrix& b);

/// Adds up the sizes of what an operation on matrices holds, on any thread.
class MemoryTally {
 public:
  explicit MemoryTally(const Execution& execution) : limit_(execution.memory()) {}

  /// Throws ResourceError beyond the limit.
  void add(const Fraction& f);
  void remove(const Fraction& f);

 private:
  size_t limit_;
  std::atomic<size_t> bytes_ = 0;
};

}  // namespace sumset::detail
