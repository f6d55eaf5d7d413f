#pragma once

#include "common/product/dense/embedding.hpp"
#include "common/product/dense/shapes.hpp"

namespace sumset::detail {

/// The points of a box that keep some bounds on weighted degrees. With each point it has all that are below it.
struct LowerSet {
  struct Bound {
    std::vector<u64> weights;
    u64 limit;
  };

  std::vector<u64> extents;
  std::vector<Bound> bounds;
  std::vector<Generator> corners{};  // no point lies at or above one of them
};

/// The order of the roots of unity that a grid with these extents takes its points from.
inline size_t root_order_for(const std::vector<u64>& extents) {
  return root_order_for(*std::max_element(extents.begin(), extents.end()));
}

/// A lower set that holds the embedding's result: its box, and those of several likely bounds that cut it.
LowerSet find_lower_set(const Embedding& embedding);

/// Where a dense product's factors and result lie. The planner finds it, and the engines work on it.
struct DenseSetup {
  Embedding embedding;
  LowerSet lower_set;
};

struct LowerSetSize {
  double cells = 0;
  double rows = 0;
};

/// Empty if there are more than `most_cells`, or if samples show far more. Samples can mislead, so for an engine that
/// is `forced` they have to be beyond doubt.
std::optional<LowerSetSize> measure_lower_set(const LowerSet& lower_set, double most_cells, bool forced = false);

/// The points of a lower set in lex order, as rows along the last axis.
class Staircase {
 public:
  /// Cells are numbered in 32 bits, and rows have a code in 63.
  static constexpr double kMaxCells = 4e9;
  static constexpr double kMaxBox = 9e18;

  explicit Staircase(const LowerSet& lower_set);

  [[nodiscard]] const std::vector<u64>& extents() const { return extents_; }
  [[nodiscard]] size_t cells() const { return cells_; }
  [[nodiscard]] std::span<const GridRow> rows() const { return {rows_.data(), rows_.size()}; }
  /// The place of a row's first cell in the whole box. It ascends.
  [[nodiscard]] u64 code(size_t row) const { return codes_[row]; }
  /// The distance in the box between neighbours along an axis.
  [[nodiscard]] u64 weight(size_t axis) const { return weights_[axis]; }

  /// Each term's place in the whole box, or its cell.
  [[nodiscard]] Buffer<u64> codes_of(const Embedding::Factor& factor) const;
  [[nodiscard]] Buffer<u64> cells_of(const Embedding::Factor& factor) const;

 private:
  std::vector<u64> extents_;
  std::vector<u64> weights_;
  Buffer<GridRow> rows_;
  Buffer<u64> codes_;
  size_t cells_ = 0;
};

}  // namespace sumset::detail
