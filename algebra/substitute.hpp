#pragma once

#include "algebra/product.hpp"

namespace sumset::detail {

/// `values` has one entry for each variable; a null one leaves the variable as it is.
Value substitute_terms(const Call& call, const Value& f, const std::vector<const Value*>& values);

}  // namespace sumset::detail
