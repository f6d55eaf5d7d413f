#pragma once

#include <sumset/streaming.hpp>

#include "algebra/product/product.hpp"
#include "common/intervals/delivery_queue.hpp"

namespace sumset::detail {

/// Takes the terms from `begin` up to `end`, whose denominator may be left to cancel. Several threads call it at once.
using Consumer = std::function<Delivery(const Value& f, size_t begin, size_t end, bool lead)>;

/// Hands a share of the product to the consumer without ever holding it, and returns the number of terms.
u64 stream_product(const Call& call, const Value& f, const Value& g, Share share, const Consumer& consumer);
/// The same for a share of a polynomial that exists.
u64 stream_terms(const Value& f, Share share, const Execution& execution, const Consumer& consumer);

/// A share of the product, in memory.
Value multiply_share_terms(const Call& call, const Value& f, const Value& g, Share share);

}  // namespace sumset::detail
