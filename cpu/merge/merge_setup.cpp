#include "cpu/merge/merge_setup.hpp"

#include "cpu/merge/hashed_tile.hpp"
#include "cpu/merge/heap.hpp"
#include "cpu/merge/row_merge.hpp"
#include "cpu/merge/sort.hpp"
#include "cpu/merge/tile.hpp"
#include "cpu/merge/tree.hpp"

namespace sumset::detail {

MergeSetup::MergeSetup(const Product& product, const Box& box, const MergeChoice& choice)
    : product_(product), box_(box), matrix_(product.matrix()), choice_(choice) {
  if (choice.first_inner) {
    tiling_ = std::make_unique<Tiling>(product, box, *choice.first_inner);
  } else if (!choice.by_rows || RowMerge::needs_accumulator(product)) {
    accumulator_ = std::make_unique<Accumulator>(product);
  }
}

Cuts MergeSetup::cut(size_t intervals) const {
  Cuts cuts(matrix_, intervals);
  if (tiling_) cuts.align(tiling_->outer_mask());
  return cuts;
}

std::unique_ptr<Merger> MergeSetup::make_merger(WorkCounter& counter) const {
  if (tiling_) return make_tile_merger(matrix_, *tiling_, counter);
  if (choice_.by_rows) return make_row_merger(product_, accumulator_.get(), counter);
  switch (choice_.merge) {
    case Merge::tile: return make_hashed_tile_merger(matrix_, *accumulator_, counter);
    case Merge::heap: return make_heap_merger(matrix_, *accumulator_, counter);
    case Merge::tree: return make_tree_merger(product_, box_, *accumulator_, counter);
    default: return make_sort_merger(matrix_, *accumulator_, counter);
  }
}

}  // namespace sumset::detail
