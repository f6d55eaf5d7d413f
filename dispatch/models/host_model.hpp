#pragma once

#include "dispatch/candidates/candidate.hpp"
#include "dispatch/models/merge_model.hpp"

namespace sumset::detail {

/// Adds the engines that form every term product on the host, as far as the execution allows them.
void add_host_candidates(const Analysis& analysis, const Execution& execution, Candidates& candidates);

}  // namespace sumset::detail
