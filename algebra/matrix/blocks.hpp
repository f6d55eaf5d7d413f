#pragma once

#include "algebra/matrix/matrix.hpp"

namespace sumset::detail {

/// An order of rows and columns that makes a square matrix block triangular, with the smallest possible blocks. The
/// rows of a block have entries only in its own columns and in those of earlier blocks.
struct BlockOrder {
  [[nodiscard]] size_t blocks() const { return starts.size() - 1; }
  /// Of one block, with its columns numbered from zero.
  [[nodiscard]] SparseMatrix diagonal_block(const SparseMatrix& a, size_t block) const;

  std::vector<size_t> rows;
  std::vector<size_t> columns;
  /// The place of each column in that list.
  std::vector<size_t> places;
  std::vector<size_t> starts{0};
};

/// Empty if the zeros alone make the matrix singular.
std::optional<BlockOrder> find_blocks(const SparseMatrix& a);

/// Whether a permutation is a product of an odd number of exchanges.
bool is_odd_permutation(std::vector<size_t> images);

}  // namespace sumset::detail
