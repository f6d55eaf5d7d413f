#pragma once

#include "algebra/product/product.hpp"

namespace sumset::detail {

/// Up to so many term products, forming the products one by one takes less than merging them together.
constexpr size_t kFewProductsInDot = 48;

/// The sum of the products of `f[k]` and `g[k]`. As far as that pays, they are the panels of one matrix, so that their
/// term products go straight into the terms of the sum.
Value dot_terms(const Call& call, std::span<const Value* const> f, std::span<const Value* const> g);

}  // namespace sumset::detail
