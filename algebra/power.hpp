#pragma once

#include "algebra/product.hpp"
#include "dispatch/models/power_model.hpp"

namespace sumset::detail {

/// Over Z, a negative power of a constant has a denominator.
Terms power_terms(const Call& call, const Terms& f, i64 exponent);

/// The recurrence and evaluation need `dense`.
Terms power_by(PowerMethod method, const Call& call, const Terms& f, const PowerPlan& plan, const DenseSetup* dense);

}  // namespace sumset::detail
