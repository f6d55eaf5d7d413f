#pragma once

#include "dispatch/models/merge_model.hpp"
#include "dispatch/models/route.hpp"

namespace sumset::detail {

/// Adds the engines that form every term product on the host, as far as the request allows them.
void add_host_candidates(const Analysis& analysis, const Request& request, std::vector<Candidate>& candidates);

/// Where a candidate's threads go.
Placement place(const Candidate& candidate, unsigned threads, const Request& request);

}  // namespace sumset::detail
