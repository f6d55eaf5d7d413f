#include "algebra/elimination/determinant.hpp"

#include "algebra/matrix/blocks.hpp"
#include "algebra/matrix/cramer.hpp"
#include "algebra/matrix/elimination.hpp"
#include "algebra/matrix/linear.hpp"

namespace sumset::detail {
namespace {

using ShareTaker = FunctionRef<void(double)>;

/// Whether the entries stay short over the least common denominator of their row.
bool has_like_denominators(const SparseMatrix& a) {
  size_t lacking = 0;
  for (const MatrixRow& row : a.rows) {
    AtomIndex index;
    size_t own = 0;
    for (const MatrixEntry& entry : row) {
      for (const AtomPower& power : entry.value->denominator) {
        if (power.atom->terms.size() == 1) continue;
        index(power.atom);
        ++own;
      }
    }
    lacking += index.atoms.size() * row.size() - own;
  }
  return lacking <= 2 * a.entries();
}

/// Without any division in between, by minors or by Bareiss' method. Empty for a long matrix of mostly zeros.
std::optional<Fraction> fraction_free_determinant(const Fractions& fractions, const SparseMatrix& a,
                                                  ShareTaker progress) {
  const size_t n = a.columns;
  const bool is_sparse = 3 * a.entries() < n * n;
  if ((is_sparse && n > kMostForMinors) || !has_like_denominators(a)) return std::nullopt;
  const Value zero = zero_terms(fractions.ring);
  TermMatrix matrix(n, std::vector(n, &zero));
  std::vector<std::vector<Value>> cleared;
  std::vector<Fraction> scales;
  for (size_t i = 0; i < n; ++i) {
    std::vector<const Fraction*> entries;
    for (const MatrixEntry& entry : a.rows[i]) entries.push_back(entry.value.get());
    cleared.push_back(
        fractions.clear_denominators(entries, scales.emplace_back(Fraction{fractions.one()}).denominator));
    for (size_t k = 0; k < entries.size(); ++k) matrix[i][a.rows[i][k].column] = &cleared[i][k];
  }
  std::optional<Value> whole = determinant_by_minors(fractions, matrix, progress);
  if (!whole && is_sparse) return std::nullopt;
  return fractions.multiply({whole ? *std::move(whole) : determinant_by_bareiss(fractions, matrix, progress)},
                            fractions.product_of(std::move(scales)));
}

Fraction determinant_of_block(const Fractions& fractions, const SparseMatrix& a, ShareTaker progress) {
  if (a.columns == 1) return a.rows[0][0].value->clone();
  if (std::optional<Fraction> found = determinant_by_primes(fractions, a, progress)) return *std::move(found);
  if (std::optional<Fraction> found = fraction_free_determinant(fractions, a, progress)) return *std::move(found);
  MemoryTally tally(fractions.call.execution);
  const std::optional<std::vector<PivotStep>> steps = eliminate_sparsely(fractions, a, tally, progress);
  if (!steps) return {zero_terms(fractions.ring)};
  // In this order each partial product is a minor, and so stays short.
  Fraction product{fractions.one()};
  std::vector<size_t> columns(a.columns);
  for (const PivotStep& step : *steps) {
    product = fractions.multiply(product, *step.pivot);
    columns[step.row] = step.column;
  }
  return is_odd_permutation(columns) ? fractions.negative(product) : std::move(product);
}

/// The product of `of_block` over the blocks of a matrix.
template <class OfBlock>
Fraction over_blocks(const Call& call, const SparseMatrix& a, const BlockOrder& order, OfBlock of_block) {
  const Fractions fractions(call);
  std::vector<Fraction> factors;
  for (size_t k = 0; k < order.blocks(); ++k) {
    poll_stop();
    const SparseMatrix block = order.diagonal_block(a, k);
    factors.push_back(of_block(fractions, block, k, [&](double share) {
      call.execution.progress(0.9 *
                              (static_cast<double>(order.starts[k]) + share * static_cast<double>(block.columns)) /
                              static_cast<double>(a.columns));
    }));
    if (factors.back().numerator.empty()) break;
  }
  // Polynomials are multiplied in the order that is fastest for them.
  std::vector<const Value*> numerators;
  numerators.reserve(factors.size());
  for (const Fraction& f : factors) numerators.push_back(&f.numerator);
  const bool are_polynomials = std::ranges::all_of(factors, [](const Fraction& f) { return f.denominator.empty(); });
  Fraction product =
      are_polynomials ? Fraction{fractions.product(numerators)} : fractions.product_of(std::move(factors));
  record_linear_algebra(call.execution);
  return product;
}

}  // namespace

Fraction determinant_of(const Call& call, const SparseMatrix& a) {
  const std::optional<BlockOrder> order = find_blocks(a);
  if (!order) {
    record_linear_algebra(call.execution);
    return {zero_terms(call.ring)};
  }
  Fraction product = over_blocks(
      call, a, *order, [](const Fractions& fractions, const SparseMatrix& block, size_t, ShareTaker progress) {
        return determinant_of_block(fractions, block, progress);
      });
  if (is_odd_permutation(order->rows) != is_odd_permutation(order->columns))
    product.numerator = negate_terms(call.ring, product.numerator);
  return product;
}

Fraction charpoly_of(const Call& call, const SparseMatrix& a, size_t variable) {
  const Fractions own(call);
  const Fraction x{variable_terms(call.ring, variable)};
  const auto diagonal = [&](const Fractions& fractions, size_t n) {
    return map_entries(fractions.call.execution, identity_matrix(fractions, n),
                       [&](const Fraction&) { return x.clone(); });
  };
  const SparseMatrix shifted = add_matrices(own, diagonal(own, a.columns), a, true);
  // The diagonal has no zeros, so a block has the same columns as rows.
  BlockOrder order = find_blocks(shifted).value();
  order.columns = order.rows;
  for (size_t k = 0; k < a.columns; ++k) order.places[order.rows[k]] = k;
  return over_blocks(
      call, shifted, order, [&](const Fractions& fractions, const SparseMatrix& block, size_t k, ShareTaker progress) {
        std::optional<Fraction> found =
            block.columns > 1 ? charpoly_by_primes(fractions, order.diagonal_block(a, k), variable, progress)
                              : std::nullopt;
        return found ? *std::move(found) : determinant_of_block(fractions, block, progress);
      });
}

}  // namespace sumset::detail
