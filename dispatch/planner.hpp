#pragma once

#include "dispatch/candidates/candidate.hpp"

// docs/internals/planner.md follows one product through the planner.

namespace sumset::detail {

/// The plan for a product that has no term products. It names only what is forced.
Plan empty_plan(const Execution& execution);

/// Whether planning would cost more than it could save. Such a product's rows are merged in one piece.
bool is_small(const Product& product, const Execution& execution);
Plan plan_by_rows(u64 products);

/// The candidate that is expected to be fastest, ready to run. Its plan has reasons only if asked to explain.
std::unique_ptr<Candidate> choose_candidate(const Product& product, const Execution& execution, bool explain = false);

}  // namespace sumset::detail
