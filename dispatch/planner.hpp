#pragma once

#include "dispatch/analysis/request.hpp"
#include "dispatch/models/route.hpp"

namespace sumset::detail {

/// The plan for a product that has no term products.
Plan empty_plan(const Request& request);

/// Writes the plan's reasons only if asked to explain.
Route plan_route(const Product& product, const Request& request, bool explain);

}  // namespace sumset::detail
