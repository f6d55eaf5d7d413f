#include "common/product/matrix.hpp"

#include <cmath>
#include <functional>

#include "common/execution/passes.hpp"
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

/// The first of the rows from `begin` up to `end` whose entry in this column is below the bound.
template <class K>
size_t first_row_below(K key_ops, const u64* rows, size_t begin, size_t end, const u64* column, const u64* bound) {
  return first_failing(begin, end, [&](size_t i) { return !key_ops.sum_less(key_ops.at(rows, i), column, bound); });
}

}  // namespace

ProductMatrix::ProductMatrix(size_t words, KeyList rows, KeyList columns, std::optional<u64> degree_limit,
                             bool triangular, const IdealFilter* ideal, Panels panels)
    : words_(words),
      rows_(rows),
      columns_(columns),
      limit_(degree_limit),
      triangular_(triangular),
      ideal_(ideal),
      panels_(panels) {
  for_each_panel([&](Pair first, Pair end) { area_ += u64{end.row - first.row} * (end.column - first.column); });
  count_ = triangular ? u64{rows.size} * (rows.size + 1) / 2 : area_;
  if (limit_ || !panels_.empty()) index_entries();
}

void ProductMatrix::index_entries() {
  if (limit_) {
    next_lower_ = next_where(columns_, std::less());
    next_higher_ = next_where(columns_, std::greater());
    columns_by_degree_.resize(columns_.size);
  }
  entries_before_.assign(rows_.size + 1, 0);
  KeySorter sorter;
  for_each_panel([&](Pair first, Pair end) {
    const size_t width = end.column - first.column;
    if (limit_) {
      const auto descending = sorter.sort(columns_.degrees + first.column, width, 1);
      std::transform(descending.rbegin(), descending.rend(), columns_by_degree_.data() + first.column,
                     [&](u64 k) { return static_cast<u32>(first.column + k); });
    }
    const auto keeps_column = [&](u64 degree, size_t k) {
      return degree + columns_.degrees[columns_by_degree_[first.column + k]] <= limit_;
    };
    // Unless the degrees far outnumber the rows, one sweep for all degrees beats a bisection for each row.
    Buffer<u32> kept_at(limit_ && *limit_ / 4 < end.row - first.row ? *limit_ + 1 : 0);
    for (size_t degree = 0, kept = width; degree < kept_at.size(); ++degree) {
      while (kept != 0 && !keeps_column(degree, kept - 1)) --kept;
      kept_at[degree] = static_cast<u32>(kept);
    }
    const auto kept_in_row = [&](u64 degree) -> size_t {
      if (degree < kept_at.size()) return kept_at[degree];
      return first_failing(0, width, [&](size_t k) { return keeps_column(degree, k); });
    };
    for (size_t i = first.row; i < end.row; ++i) {
      poll_stop(i);
      entries_before_[i + 1] = entries_before_[i] + (limit_ ? kept_in_row(rows_.degrees[i]) : width);
    }
  });
  count_ = entries_before_[rows_.size];
}

void ProductMatrix::find_edges(Interval interval, Buffer<Strip>& strips) const {
  strips.clear();
  if (count_ == 0) return;
  for_each_panel([&](Pair from, Pair to) {
    with_unrolled_keys(words_, [&, rows = rows_.keys, columns = columns_.keys](auto key_ops) {
      const auto first_below = [&](size_t column, const u64* bound) {
        return first_row_below(key_ops, rows, from.row, to.row, key_ops.at(columns, column), bound);
      };
      const size_t first = interval.upper ? first_below(to.column - 1, interval.upper) : from.row;
      const size_t last = interval.lower ? first_below(from.column, interval.lower) : to.row;
      if (first >= last) return;
      Edge upper(to.row - from.row, from.column, to.column);
      Edge lower = upper;
      Strip* out = strips.extend(last - first);
      for (size_t i = first; i < last; ++i) {
        const u64* row = key_ops.at(rows, i);
        const size_t begin = std::max<size_t>(
            interval.upper ? upper.advance(key_ops, row, columns, interval.upper) : from.column, triangular_ ? i : 0);
        const size_t end = interval.lower ? lower.advance(key_ops, row, columns, interval.lower) : to.column;
        *out = {static_cast<u32>(i), static_cast<u32>(begin), static_cast<u32>(end)};
        if (triangular_ && end <= i) break;
        out += begin < end;
      }
      strips.resize(out - strips.data());
    });
  });
}

Pair ProductMatrix::entry_at(u64 down, u64 across) const {
  if (entries_before_.empty())
    return {static_cast<u32>(below(down, rows_.size)), static_cast<u32>(below(across, columns_.size))};
  const u64 position = below(down, count_);
  const size_t row = first_failing(0, rows_.size, [&](size_t i) { return entries_before_[i + 1] <= position; });
  const size_t panel = first_failing(0, panels_.size(), [&](size_t k) { return panels_[k].row <= row; });
  const size_t place =
      (panel == 0 ? 0 : panels_[panel - 1].column) + below(across, entries_before_[row + 1] - entries_before_[row]);
  return {static_cast<u32>(row), limit_ ? columns_by_degree_[place] : static_cast<u32>(place)};
}

// The limit keeps all of a key's entries or none, so it plays no part in counting them.
size_t ProductMatrix::matches(Pair entry, size_t row_begin, size_t row_end) const {
  Buffer<u64> both(2 * words_);
  u64* const drawn = both.data();
  u64* const sum = drawn + words_;
  key(drawn, entry);
  size_t found = 0;
  for_each_panel([&](Pair from, Pair to) {
    with_keys(words_, [&](auto key_ops) {
      const size_t first = std::max<size_t>(from.row, row_begin);
      const size_t end = std::min<size_t>(to.row, row_end);
      if (first >= end) return;
      const size_t last =
          first_row_below(key_ops, rows_.keys, first, end, key_ops.at(columns_.keys, from.column), drawn);
      Edge edge(to.row - from.row, from.column, to.column);
      for (size_t i = first; i < last; ++i) {
        const u64* row = key_ops.at(rows_.keys, i);
        key_ops.add(sum, row, key_ops.at(columns_.keys, edge.advance(key_ops, row, columns_.keys, drawn) - 1));
        found += key_ops.equal(sum, drawn);
      }
    });
  });
  return found;
}

std::vector<u32> ProductMatrix::repeats(std::span<const Pair> entries, double nanoseconds_each) const {
  const size_t pieces = ceil_div(rows_.size, kPieceLength);
  std::vector<u32> found(entries.size() * pieces);
  share_out(found.size(), nanoseconds_each * static_cast<double>(entries.size()), [&](size_t k) {
    const size_t first = k / entries.size() * kPieceLength;
    found[k] = static_cast<u32>(matches(entries[k % entries.size()], first, first + kPieceLength));
  });
  for (size_t k = entries.size(); k < found.size(); ++k) found[k % entries.size()] += found[k];
  found.resize(entries.size());
  for (u32& count : found) count = triangular_ ? (count + 1) / 2 : count;
  return found;
}

double ProductMatrix::edge_steps() const {
  double steps = 0;
  for_each_panel([&](Pair first, Pair end) {
    const double rows = end.row - first.row;
    const double columns = end.column - first.column;
    steps += columns > Edge::kBisectFrom * rows ? rows * std::log2(columns) : rows + columns / 4;
  });
  return steps;
}

}  // namespace sumset::detail
