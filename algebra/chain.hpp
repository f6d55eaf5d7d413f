#pragma once

#include "algebra/product.hpp"

namespace sumset::detail {

/// The product of two or more factors, from left to right. On a GPU the partial products stay there if they fit.
Terms multiply_all(const Call& call, std::span<const Terms* const> factors);

}  // namespace sumset::detail
