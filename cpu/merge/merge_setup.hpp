#pragma once

#include <optional>
#include <sumset/options.hpp>

#include "common/intervals/merger.hpp"
#include "common/product/cuts.hpp"
#include "cpu/merge/tiling.hpp"

namespace sumset::detail {

/// A merge, with the shape of its tile.
struct MergeChoice {
  Merge merge = Merge::sort;
  /// For `Merge::tile`: the first axis of the box. Without one the tile is hashed.
  std::optional<size_t> first_inner{};
  /// For `Merge::sort`: whether to merge the rows in pairs, rather than sort all entries at once.
  bool by_rows = false;
};

/// What the threads of one product share for their merge.
class MergeSetup {
 public:
  MergeSetup(const Product& product, const Box& box, const MergeChoice& choice);

  /// Cuts the product where this merge likes it best.
  [[nodiscard]] Cuts cut(size_t intervals) const;
  [[nodiscard]] std::unique_ptr<Merger> make_merger(WorkCounter& counter) const;

 private:
  const Product& product_;
  const Box& box_;
  const ProductMatrix& matrix_;
  MergeChoice choice_;
  std::unique_ptr<Tiling> tiling_;
  std::unique_ptr<Accumulator> accumulator_;  // a tiling has its own
};

}  // namespace sumset::detail
