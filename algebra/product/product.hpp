#pragma once

#include "algebra/core/call.hpp"

namespace sumset::detail {

Value multiply_terms(const Call& call, const Value& f, const Value& g);
/// The shift of a product, which the cutoff must admit. It may be greater than the product needs.
Shift product_shift(const Call& call, const Value& f, const Value& g);
Plan plan_terms(const Call& call, const Value& f, const Value& g);

}  // namespace sumset::detail
