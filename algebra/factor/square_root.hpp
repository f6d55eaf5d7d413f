#pragma once

#include "algebra/product/product.hpp"

namespace sumset::detail {

/// Empty unless f is a square. The root leads with a positive coefficient, or modulo a prime with the lesser residue.
std::optional<Value> square_root_terms(const Call& call, const Value& f);

}  // namespace sumset::detail
