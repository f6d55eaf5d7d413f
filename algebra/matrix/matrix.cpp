#include "algebra/matrix/matrix.hpp"

#include <map>

#include "common/base/limits.hpp"

namespace sumset::detail {
namespace {

/// About the least that an operation on fractions takes.
constexpr double kNanosecondsForEntry = 1000;

size_t bytes_held(const Fraction& f) {
  return sizeof(Fraction) + sizeof(u64) * (f.numerator.keys.size() + f.numerator.coefficients.flat.size()) +
         sizeof(AtomPower) * f.denominator.size();
}

}  // namespace

void MemoryTally::add(const Fraction& f) {
  require_memory(static_cast<double>(bytes_ += bytes_held(f)), limit_, "this matrix");
}
void MemoryTally::remove(const Fraction& f) { bytes_ -= bytes_held(f); }

SparseMatrix::SparseMatrix(size_t height, size_t width) : columns(width) {
  require_memory((static_cast<double>(height) + static_cast<double>(width)) * 4 * sizeof(MatrixRow), 0,
                 "a matrix of this shape");
  rows.resize(height);
}

const MatrixEntry* SparseMatrix::find(size_t row, size_t column) const {
  const auto entry = std::ranges::lower_bound(rows[row], column, {}, &MatrixEntry::column);
  return entry != rows[row].end() && entry->column == column ? &*entry : nullptr;
}

size_t SparseMatrix::entries() const {
  size_t count = 0;
  for (const MatrixRow& row : rows) count += row.size();
  return count;
}

void append_entry(MatrixRow& row, size_t column, Fraction value) {
  if (!value.numerator.empty()) row.push_back({column, std::make_shared<const Fraction>(std::move(value))});
}

SparseMatrix identity_matrix(const Fractions& fractions, size_t order) {
  SparseMatrix identity(order, order);
  const auto one = std::make_shared<const Fraction>(Fraction{fractions.one()});
  for (size_t k = 0; k < order; ++k) identity.rows[k] = {{k, one}};
  return identity;
}

SparseMatrix transposed(const SparseMatrix& a) {
  SparseMatrix turned(a.columns, a.rows.size());
  for (size_t i = 0; i < a.rows.size(); ++i) {
    poll_stop(i);
    for (const auto& [j, value] : a.rows[i]) turned.rows[j].push_back({i, value});
  }
  return turned;
}

SparseMatrix side_by_side(const SparseMatrix& a, const SparseMatrix& b) {
  SparseMatrix both = a;
  both.columns += b.columns;
  for (size_t i = 0; i < a.rows.size(); ++i) {
    for (const auto& [j, value] : b.rows[i]) both.rows[i].push_back({a.columns + j, value});
  }
  return both;
}

SparseMatrix map_entries(const Execution& whole, const SparseMatrix& a, FunctionRef<Fraction(const Fraction&)> map) {
  SparseMatrix image(a.rows.size(), a.columns);
  MemoryTally tally(whole);
  share_out(a.rows.size(), kNanosecondsForEntry * static_cast<double>(a.entries()), [&](size_t i) {
    for (const auto& [j, value] : a.rows[i]) {
      Fraction mapped = map(*value);
      tally.add(mapped);
      append_entry(image.rows[i], j, std::move(mapped));
    }
    whole.progress(static_cast<double>(i) / static_cast<double>(a.rows.size()));
  });
  whole.progress(1);
  return image;
}

SparseMatrix add_matrices(const Fractions& fractions, const SparseMatrix& a, const SparseMatrix& b, bool subtract) {
  SparseMatrix sum(a.rows.size(), a.columns);
  share_out(a.rows.size(), kNanosecondsForEntry * static_cast<double>(b.entries()), [&](size_t i) {
    MatrixRow& row = sum.rows[i];
    auto own = a.rows[i].begin();
    for (const auto& [j, value] : b.rows[i]) {
      for (; own != a.rows[i].end() && own->column < j; ++own) row.push_back(*own);
      const bool meets = own != a.rows[i].end() && own->column == j;
      append_entry(row, j,
                   meets      ? fractions.add(*own++->value, *value, subtract)
                   : subtract ? fractions.negative(*value)
                              : value->clone());
    }
    row.insert(row.end(), own, a.rows[i].end());
  });
  return sum;
}

SparseMatrix multiply_matrices(const Call& whole, const SparseMatrix& a, const SparseMatrix& b) {
  const Fractions fractions(whole);
  SparseMatrix product(a.rows.size(), b.columns);
  MemoryTally tally(whole.execution);
  const double products =
      static_cast<double>(a.entries()) * static_cast<double>(b.entries()) / static_cast<double>(a.columns + 1);
  share_out(a.rows.size(), kNanosecondsForEntry * products, [&](size_t i) {
    std::map<size_t, std::vector<std::pair<const Fraction*, const Fraction*>>> pairs;
    for (const auto& [k, left] : a.rows[i]) {
      for (const auto& [j, right] : b.rows[k]) pairs[j].emplace_back(left.get(), right.get());
    }
    for (const auto& [j, own] : pairs) {
      poll_stop();
      Fraction sum = fractions.dot(own);
      tally.add(sum);
      append_entry(product.rows[i], j, std::move(sum));
    }
    whole.execution.progress(static_cast<double>(i) / static_cast<double>(a.rows.size()));
  });
  whole.execution.progress(1);
  return product;
}

}  // namespace sumset::detail
