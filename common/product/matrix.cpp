#include "common/product/matrix.hpp"

#include <cmath>
#include <functional>

#include "common/terms/key_sort.hpp"

namespace sumset::detail {
namespace {

// With this many columns for each row, bisecting beats walking.
constexpr size_t kBisectFrom = 48;

template <class Compare>
Buffer<u32> next_where(const KeyList& list, Compare differs) {
  Buffer<u32> next(list.size);
  for (size_t j = list.size; j-- != 0;) {
    size_t k = j + 1;
    while (k < list.size && !differs(list.degrees[k], list.degrees[j])) k = next[k];
    next[j] = static_cast<u32>(k);
  }
  return next;
}

/// Follows the edge of the entries below a bound down the rows. It only ever moves left.
template <class K>
class Edge {
 public:
  Edge(K key_ops, const KeyList& rows, const KeyList& columns, const u64* bound)
      : key_ops_(key_ops),
        columns_(columns.keys),
        bound_(bound),
        column_(columns.size),
        lopsided_(columns.size > kBisectFrom * rows.size) {}

  /// The first column whose entry in this row is below the bound.
  size_t advance(const u64* row) {
    const auto below = [&](size_t j) -> size_t { return key_ops_.sum_less(row, key_ops_.at(columns_, j), bound_); };
    if (std::exchange(first_, false) || lopsided_) {
      return column_ = first_failing(0, column_, [&](size_t j) { return !below(j); });
    }
    // Counting four columns at a time leaves one branch that is nearly always predicted.
    for (size_t moved = 4; column_ >= 4;) {
      moved = below(column_ - 1) + below(column_ - 2) + below(column_ - 3) + below(column_ - 4);
      column_ -= moved;
      if (moved < 4) return column_;
    }
    while (column_ != 0 && below(column_ - 1)) --column_;
    return column_;
  }

 private:
  K key_ops_;
  const u64* columns_;
  const u64* bound_;
  size_t column_;
  bool lopsided_;
  bool first_ = true;
};

/// The number of rows whose entry in this column is not below the bound.
template <class K>
size_t rows_reaching(K key_ops, const KeyList& rows, const u64* column, const u64* bound) {
  return first_failing(0, rows.size,
                       [&](size_t i) { return !key_ops.sum_less(key_ops.at(rows.keys, i), column, bound); });
}

}  // namespace

Matrix::Matrix(size_t words, KeyList rows, KeyList columns, std::optional<u64> degree_limit, bool triangular,
               const IdealFilter* ideal)
    : words_(words),
      rows_(rows),
      columns_(columns),
      limit_(degree_limit),
      triangular_(triangular),
      ideal_(ideal),
      count_(triangular ? u64{rows.size} * (rows.size + 1) / 2 : u64{rows.size} * columns.size) {
  if (limit_) index_degrees();
}

void Matrix::index_degrees() {
  next_lower_ = next_where(columns_, std::less());
  next_higher_ = next_where(columns_, std::greater());
  KeySorter sorter;
  const auto descending = sorter.sort(columns_.degrees, columns_.size, 1);
  std::copy(descending.rbegin(), descending.rend(), columns_by_degree_.renew(columns_.size));
  entries_before_.assign(rows_.size + 1, 0);
  for (size_t i = 0; i < rows_.size; ++i) {
    poll_stop(i);
    const u64 budget = limit_.value_or(0) - rows_.degrees[i];
    const auto kept = [&](size_t k) { return columns_.degrees[columns_by_degree_[k]] <= budget; };
    entries_before_[i + 1] = entries_before_[i] + first_failing(0, columns_.size, kept);
  }
  count_ = entries_before_[rows_.size];
}

void Matrix::find_edges(Interval interval, Buffer<Strip>& strips) const {
  strips.clear();
  if (count_ == 0) return;
  with_unrolled_keys(words_, [&](auto key_ops) {
    const u64* const last_column = key_ops.at(columns_.keys, columns_.size - 1);
    const size_t first = interval.upper ? rows_reaching(key_ops, rows_, last_column, interval.upper) : 0;
    const size_t last = interval.lower ? rows_reaching(key_ops, rows_, columns_.keys, interval.lower) : rows_.size;
    if (first >= last) return;
    Edge upper(key_ops, rows_, columns_, interval.upper);
    Edge lower(key_ops, rows_, columns_, interval.lower);
    Strip* out = strips.renew(last - first);
    for (size_t i = first; i < last; ++i) {
      const u64* row = key_ops.at(rows_.keys, i);
      const size_t begin = std::max(interval.upper ? upper.advance(row) : 0, triangular_ ? i : 0);
      const size_t end = interval.lower ? lower.advance(row) : columns_.size;
      *out = {static_cast<u32>(i), static_cast<u32>(begin), static_cast<u32>(end)};
      if (triangular_ && end <= i) break;
      out += begin < end;
    }
    strips.resize(out - strips.data());
  });
}

Pair Matrix::entry_at(u64 down, u64 across) const {
  if (!limit_) return {static_cast<u32>(below(down, rows_.size)), static_cast<u32>(below(across, columns_.size))};
  const u64 position = below(down, count_);
  const size_t row = first_failing(0, rows_.size, [&](size_t i) { return entries_before_[i + 1] <= position; });
  return {static_cast<u32>(row), columns_by_degree_[below(across, entries_before_[row + 1] - entries_before_[row])]};
}

// The limit keeps all of a key's entries or none, so it plays no part in counting them.
size_t Matrix::repeats(Pair entry) const {
  Buffer<u64> both(2 * words_);
  u64* const drawn = both.data();
  u64* const sum = drawn + words_;
  key(drawn, entry);
  return with_keys(words_, [&](auto key_ops) {
    Edge edge(key_ops, rows_, columns_, drawn);
    const size_t last = rows_reaching(key_ops, rows_, columns_.keys, drawn);
    size_t found = 0;
    for (size_t i = 0; i < last; ++i) {
      const u64* row = key_ops.at(rows_.keys, i);
      key_ops.add(sum, row, key_ops.at(columns_.keys, edge.advance(row) - 1));
      found += key_ops.equal(sum, drawn);
    }
    return triangular_ ? (found + 1) / 2 : found;
  });
}

double Matrix::edge_steps() const {
  const auto rows = static_cast<double>(rows_.size);
  const auto columns = static_cast<double>(columns_.size);
  return columns_.size > kBisectFrom * rows_.size ? rows * std::log2(columns) : rows + columns / 4;
}

}  // namespace sumset::detail
