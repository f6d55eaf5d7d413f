#include "common/product/matrix.hpp"

#include <cmath>
#include <functional>

#include "common/product/edge.hpp"
#include "common/terms/key_sort.hpp"

namespace sumset::detail {
namespace {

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
    Edge upper(rows_.size, 0, columns_.size);
    Edge lower = upper;
    const u64* const columns = columns_.keys;
    Strip* out = strips.renew(last - first);
    for (size_t i = first; i < last; ++i) {
      const u64* row = key_ops.at(rows_.keys, i);
      const size_t begin =
          std::max(interval.upper ? upper.advance(key_ops, row, columns, interval.upper) : 0, triangular_ ? i : 0);
      const size_t end = interval.lower ? lower.advance(key_ops, row, columns, interval.lower) : columns_.size;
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
    Edge edge(rows_.size, 0, columns_.size);
    const size_t last = rows_reaching(key_ops, rows_, columns_.keys, drawn);
    size_t found = 0;
    for (size_t i = 0; i < last; ++i) {
      const u64* row = key_ops.at(rows_.keys, i);
      key_ops.add(sum, row, key_ops.at(columns_.keys, edge.advance(key_ops, row, columns_.keys, drawn) - 1));
      found += key_ops.equal(sum, drawn);
    }
    return triangular_ ? (found + 1) / 2 : found;
  });
}

double Matrix::edge_steps() const {
  const auto rows = static_cast<double>(rows_.size);
  const auto columns = static_cast<double>(columns_.size);
  return columns_.size > Edge::kBisectFrom * rows_.size ? rows * std::log2(columns) : rows + columns / 4;
}

}  // namespace sumset::detail
