#pragma once

#include "common/intervals/merger.hpp"
#include "common/product/box.hpp"
#include "cpu/accumulate/accumulator.hpp"

namespace sumset::detail {

/// The 16-way tree of Gastineau and Laskar (2013), with its nodes in an arena.
std::unique_ptr<Merger> make_tree_merger(const Product& product, const Box& box, const Accumulator& accumulator,
                                         WorkCounter& counter);

/// The levels of that tree: one for every four bits in which keys of the product can differ.
size_t tree_levels(const Box& box);

}  // namespace sumset::detail
