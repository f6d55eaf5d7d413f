#pragma once

#include "common/intervals/merger.hpp"
#include "cpu/merge/tiling.hpp"

namespace sumset::detail {

/// Adds the chunk pairs of each outer monomial into an array that stays in the cache, and reads that out in order.
/// No term product is ever compared with another. docs/internals/tile.md has a worked example, and the cost.
std::unique_ptr<Merger> make_tile_merger(const ProductMatrix& matrix, const Tiling& tiling, WorkCounter& counter);

}  // namespace sumset::detail
