#pragma once

#include "common/terms/keys.hpp"

namespace sumset::detail {

/// FindEdge of Gastineau and Laskar (2013). A matrix of sums descends along its rows and columns, so the entries below
/// a bound form a staircase, whose edge only moves left from one row to the next. For the bound 6:
///
///     9  8  6 | 5        Following it takes a step for each row and each column.
///     7  6 | 4  3
///     6 | 5  3  2
///
/// The host and the device both use this class.
class Edge {
 public:
  /// With this many columns for each row, bisecting every row beats walking.
  static constexpr size_t kBisectFrom = 48;

  /// The columns are those from `begin` up to `end`.
  constexpr Edge(size_t rows, size_t begin, size_t end)
      : begin_(begin), column_(end), lopsided_(end - begin > kBisectFrom * rows) {}

  /// Goes on to a later row, and returns its first column that is `below(column)` the bound.
  template <class Below>
  constexpr size_t advance(Below below) {
    if (first_ || lopsided_) {
      first_ = false;
      return column_ = first_failing(begin_, column_, [&](size_t j) { return !below(j); });
    }
    // Counting four columns at a time leaves one branch that is nearly always predicted.
    while (column_ >= begin_ + 4) {
      const size_t moved = size_t{below(column_ - 1)} + below(column_ - 2) + below(column_ - 3) + below(column_ - 4);
      column_ -= moved;
      if (moved < 4) return column_;
    }
    while (column_ != begin_ && below(column_ - 1)) --column_;
    return column_;
  }

  /// The same where an entry is the sum of two keys.
  template <class K>
  constexpr size_t advance(K key_ops, const u64* row, const u64* columns, const u64* bound) {
    return advance([=](size_t j) { return key_ops.sum_less(row, key_ops.at(columns, j), bound); });
  }

 private:
  size_t begin_;
  size_t column_;
  bool lopsided_;
  bool first_ = true;
};

}  // namespace sumset::detail
