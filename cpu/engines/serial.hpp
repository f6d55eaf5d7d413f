#pragma once

#include "common/product/sink.hpp"

namespace sumset::detail {

/// One chained heap over the whole matrix.
void multiply_heap(const Product& product, Sequencer& sequencer, Monitor& monitor);

/// The sort merge of a single interval, for products so small that a plan would cost more than it saves. It allocates
/// nothing but the result.
Terms multiply_small(const Product& product, Monitor& monitor);

}  // namespace sumset::detail
