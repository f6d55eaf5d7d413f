#pragma once

#include "common/intervals/merger.hpp"
#include "cpu/accumulate/accumulator.hpp"

namespace sumset::detail {

/// The tile merge for monomials that fit no box: a small hash table finds the sums, and only distinct keys are sorted.
std::unique_ptr<Merger> make_hashed_tile_merger(const ProductMatrix& matrix, const Accumulator& accumulator,
                                                WorkCounter& counter);

}  // namespace sumset::detail
