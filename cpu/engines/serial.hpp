#pragma once

#include "common/intervals/sink.hpp"
#include "cpu/merge/merge_setup.hpp"

namespace sumset::detail {

/// An engine that makes its terms one after another hands them on in blocks of this size.
constexpr size_t kSerialBlockBytes = size_t{128} << 10;

/// One chained heap over the whole matrix.
void multiply_heap(const Product& product, Sequencer& sequencer, Monitor& monitor);

/// TRIP with a single interval, whose block becomes the result without a copy.
Numerators multiply_whole(const Product& product, const MergeSetup& setup, size_t expected_terms, Monitor& monitor);

/// The sort merge of a single interval, for products so small that a plan would cost more than it saves. It allocates
/// nothing but the result.
Numerators multiply_small(const Product& product, Monitor& monitor);

}  // namespace sumset::detail
