#include "algebra/matrix/residues.hpp"

#include "univariate/multiply.hpp"

namespace sumset::detail {

// Crout's order forms each column of the lower factor, and each row of the upper one, as a single sum.
u64 solve_densely(const FiniteField& field, PaddedRows& rows, size_t n) {
  const size_t width = rows.width();
  const auto from_column = [](const PaddedRows& all, size_t row, size_t column) {
    return Rows{all[row] + column, all.width() - column, all.up_from(0).stride};
  };
  PaddedRows lower(n, n);  // by columns
  std::vector<u64> factors(n);
  std::vector<u64> inverses(n);
  u64 determinant = 1;
  for (size_t k = 0; k < n; ++k) {
    u64* const column = lower[k];
    for (size_t i = 0; i < n; ++i)
      i < k ? factors[i] = field.multiply(rows[i][k], inverses[i]) : column[i] = rows[i][k];
    combine_rows(field, column + k, {factors.data(), k}, from_column(lower, 0, k), column + k);
    const size_t pivot = std::find_if(column + k, column + n, [](u64 x) { return x != 0; }) - column;
    if (pivot == n) return 0;
    if (pivot != k) {
      std::swap_ranges(rows[k], rows[k] + width, rows[pivot]);
      for (size_t j = 0; j <= k; ++j) std::swap(lower[j][k], lower[j][pivot]);
      determinant = field.negate(determinant);
    }
    determinant = field.multiply(determinant, column[k]);
    inverses[k] = field.inverse(column[k]);
    for (size_t j = 0; j < k; ++j) factors[j] = field.multiply(lower[j][k], inverses[j]);
    combine_rows(field, rows[k] + k, {factors.data(), k}, from_column(rows, 0, k), rows[k] + k);
  }
  for (size_t k = n; k-- != 0 && width != n;) {
    if (k + 1 < n)
      combine_rows(field, rows[k] + n, {rows[k] + k + 1, n - k - 1}, from_column(rows, k + 1, n), rows[k] + n);
    scale(field, {rows[k] + n, width - n}, inverses[k]);
  }
  return determinant;
}

// Krylov's method. A vector is multiplied by the matrix again and again, and reduced by the basis so far, until it
// vanishes. The polynomial that does so to it is a factor of the result, and the next vector goes on from there.
DensePolynomial characteristic_polynomial(const FiniteField& field, const PaddedRows& a) {
  const size_t n = a.width();
  DensePolynomial result(1, 1);
  PaddedRows basis(n + 1, n);
  // Row k has the entry of each vector of the basis at the pivot of the k-th.
  PaddedRows at_pivots(n, n);
  // What gives each vector of the present chain from its first.
  PaddedRows polynomials(n + 2, n + 1);
  std::vector<size_t> pivots;
  std::vector<u64> factors(n);
  for (size_t start = 0; pivots.size() < n; ++start) {
    if (std::ranges::find(pivots, start) != pivots.end()) continue;
    const size_t first = pivots.size();
    u64* const shifted = polynomials[n + 1];
    std::fill_n(shifted, n + 1, 0);
    shifted[0] = basis[first][start] = 1;
    for (size_t k = first;; ++k) {
      poll_stop_before(n * n);
      u64* const next = basis[k];
      for (size_t j = 0; j < k; ++j)
        factors[j] = field.subtract(next[pivots[j]], field.dot(factors.data(), at_pivots[j], 1, j));
      combine_rows(field, next, {factors.data(), k}, basis.up_from(0), next);
      Rows chain = polynomials.up_from(first);
      chain.width = k - first + 1;
      combine_rows(field, polynomials[k], {factors.data() + first, k - first}, chain, shifted);
      const size_t pivot = std::find_if(next, next + n, [](u64 x) { return x != 0; }) - next;
      if (pivot == n) {
        result = multiply(field, result, polynomials.view(k).first(chain.width));
        std::fill_n(polynomials[k], n + 1, 0);
        break;
      }
      const u64 inverse = field.inverse(next[pivot]);
      scale(field, {next, n}, inverse);
      scale(field, {polynomials[k], chain.width}, inverse);
      pivots.push_back(pivot);
      for (size_t j = 0; j < k; ++j) at_pivots[k][j] = basis[j][pivot];
      combine_rows(field, basis[k + 1], basis.view(k), a.up_from(0));
      std::copy_n(polynomials[k] - 1, chain.width + 1, shifted);
    }
  }
  make_monic(field, result);
  return result;
}

}  // namespace sumset::detail
