#pragma once

#include <optional>
#include <vector>

#include "common/base/buffer.hpp"
#include "common/product/ideal_filter.hpp"
#include "common/terms/keys.hpp"

namespace sumset::detail {

/// An entry of the matrix.
struct Pair {
  u32 row;
  u32 column;
};

/// The entries of one row from column `begin` up to `end`.
struct Strip {
  u32 row;
  u32 begin;
  u32 end;
};

/// The keys from `lower` up to, but not including, `upper`. A null bound is no bound.
struct Interval {
  const u64* upper = nullptr;
  const u64* lower = nullptr;
};

/// Descending keys, and their degrees if the product is truncated.
struct KeyList {
  const u64* keys = nullptr;
  size_t size = 0;
  const u64* degrees = nullptr;
};

/// For a sum of products: where the rows and the columns of each product end. Empty for one product.
using Panels = std::span<const Pair>;

/// The matrix of the sums of two key lists, which is never stored. Its entries descend along each row and column.
/// With a degree limit, it has only the entries whose two degrees add up to no more than that. A triangular one, for a
/// square, has only those on and right of the diagonal.
///
/// That of a sum of products has one panel for each, and no entries elsewhere. Keys then descend only within a panel.
///
///           g1  g2
///     f1  [ ##      ]
///     f2  [     ### ]
class ProductMatrix {
 public:
  ProductMatrix() = default;
  /// No degree may exceed the limit. An ideal needs a limit too, and drops more entries.
  ProductMatrix(size_t words, KeyList rows, KeyList columns, std::optional<u64> degree_limit, bool triangular = false,
                const IdealFilter* ideal = nullptr, Panels panels = {});

  [[nodiscard]] size_t words() const { return words_; }
  [[nodiscard]] const KeyList& rows() const { return rows_; }
  [[nodiscard]] const KeyList& columns() const { return columns_; }
  [[nodiscard]] bool truncated() const { return limit_.has_value(); }
  [[nodiscard]] std::optional<u64> limit() const { return limit_; }
  [[nodiscard]] bool triangular() const { return triangular_; }
  [[nodiscard]] bool has_ideal() const { return ideal_ != nullptr; }
  [[nodiscard]] Panels panels() const { return panels_; }
  /// The entries that it would have if it were neither truncated nor triangular.
  [[nodiscard]] u64 area() const { return area_; }
  /// The number of entries, with those that only an ideal drops.
  [[nodiscard]] u64 count() const { return count_; }

  void key(u64* sum, Pair pair) const {
    const AnyKeys key_ops(words_);
    key_ops.add(sum, key_ops.at(rows_.keys, pair.row), key_ops.at(columns_.keys, pair.column));
  }

  /// FindEdge of Gastineau and Laskar (2013): one strip for each row that meets the interval, by ascending row.
  /// The strips still span entries that the degree limit drops.
  void find_edges(Interval interval, Buffer<Strip>& strips) const;

  /// The first column from `column` on that the limit keeps in this row; it may lie at or past `end`.
  [[nodiscard]] u32 next_kept(u32 row, u32 column, u32 end) const {
    if (!limit_) return column;
    const u64 budget = *limit_ - rows_.degrees[row];
    while (column < end && columns_.degrees[column] > budget) column = next_lower_[column];
    while (ideal_ != nullptr && column < end && !keeps(row, column)) ++column;
    return column;
  }

  /// Calls `visit` with each longest part of the strip that the limit keeps.
  template <class Visit>
  void for_each_kept(Strip strip, Visit visit) const {
    if (!limit_) return visit(strip);
    const u64 budget = *limit_ - rows_.degrees[strip.row];
    for (u32 begin = next_kept(strip.row, strip.begin, strip.end); begin < strip.end;) {
      u32 end = ideal_ != nullptr ? begin + 1 : next_higher_[begin];
      if (ideal_ != nullptr) {
        while (end < strip.end && keeps(strip.row, end)) ++end;
      } else {
        while (end < strip.end && columns_.degrees[end] <= budget) end = next_higher_[end];
      }
      visit(Strip{strip.row, begin, std::min(end, strip.end)});
      begin = next_kept(strip.row, end, strip.end);
    }
  }

  /// The entry at a point of the unit square, whose coordinates are fractions of 2^64. Equal areas hold equally many
  /// entries. The matrix must have one.
  [[nodiscard]] Pair entry_at(u64 down, u64 across) const;

  /// For each of these, how many entries have its key. Threads share the work if it takes long.
  [[nodiscard]] std::vector<u32> repeats(std::span<const Pair> entries, double nanoseconds_each) const;
  /// The steps that `find_edges` takes for each bound.
  [[nodiscard]] double edge_steps() const;

 private:
  /// Calls `body(first, end)` with each panel's first row and column, and with those past its last.
  template <class Body>
  void for_each_panel(Body body) const {
    if (panels_.empty()) return body(Pair{0, 0}, Pair{static_cast<u32>(rows_.size), static_cast<u32>(columns_.size)});
    for (size_t k = 0; k < panels_.size(); ++k) body(k == 0 ? Pair{0, 0} : panels_[k - 1], panels_[k]);
  }

  void index_entries();
  /// The entries in some rows that have the same key as one, the lower triangle included.
  [[nodiscard]] size_t matches(Pair entry, size_t row_begin, size_t row_end) const;
  [[nodiscard]] bool keeps(u32 row, u32 column) const {
    return rows_.degrees[row] + columns_.degrees[column] <= limit_ && !ideal_->drops(row, column);
  }

  size_t words_ = 1;
  KeyList rows_;
  KeyList columns_;
  std::optional<u64> limit_;
  bool triangular_ = false;
  const IdealFilter* ideal_ = nullptr;
  Panels panels_;
  u64 area_ = 0;
  u64 count_ = 0;
  // For each column, the next one of a lower and of a higher degree: they jump over runs that are all dropped or kept.
  Buffer<u32> next_lower_;
  Buffer<u32> next_higher_;
  Buffer<u32> columns_by_degree_;  // within each panel
  Buffer<u64> entries_before_;     // for each row, and one past the last
};

}  // namespace sumset::detail
