#pragma once

#include "algebra/matrix/matrix.hpp"
#include "common/base/random.hpp"

namespace sumset::detail {

/// The rows and columns of a square part whose determinant is not zero. Unless the point was unlucky, there is no
/// greater one, and the columns are the pivots of the echelon form.
struct RankProfile {
  std::vector<size_t> rows;
  /// Rising.
  std::vector<size_t> columns;
};

/// By elimination at a random point of a finite field. Empty if an entry has a pole there.
///
/// Rows whose first entries lie furthest right are preferred, and then short ones. In a system of identities those are
/// the simplest, and they keep the blocks of the square part small.
std::optional<RankProfile> probe_rank(const Call& call, const SparseMatrix& a, const FiniteField& field,
                                      Random& random);

}  // namespace sumset::detail
