#pragma once

#include "algebra/product.hpp"

namespace sumset::detail {

/// `values` has one entry for each variable; a null one leaves the variable as it is.
Terms substitute_terms(const Call& call, const Terms& f, const std::vector<const Terms*>& values);

}  // namespace sumset::detail
