#pragma once

#include <sumset/options.hpp>

#include "dispatch/plan/merge_model.hpp"

namespace sumset::detail {

/// A plan, with the details that only the engines need.
struct Route {
  Plan plan;
  Frame frame{};
  MergeChoice merge{};
};

/// Throws InputError if the options contradict each other, and ResourceError if they ask for what is not there.
void validate(const Options& options);

/// Whether the product goes to `multiply_small`, without a look at its structure.
bool is_small(const Product& product, const Options& options);

/// The plan for a product with that many term products, where nothing needs to be decided.
Plan trivial_plan(u64 products, const Options& options);

/// Writes the plan's reasons only if asked to explain.
Route plan_route(const Product& product, const Options& options, bool explain);

}  // namespace sumset::detail
