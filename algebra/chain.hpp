#pragma once

#include "algebra/product.hpp"

namespace sumset::detail {

/// The product of two or more factors. On a GPU the partial products stay there if they fit.
Value multiply_all(const Call& call, std::span<const Value* const> factors);

}  // namespace sumset::detail
