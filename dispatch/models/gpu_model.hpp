#pragma once

#include "dispatch/candidates/candidate.hpp"

namespace sumset::detail {

/// Adds the GPU engines, alone and sharing the intervals with the best of the host's candidates so far.
void add_gpu_candidates(const Analysis& analysis, const Request& request, Candidates& candidates);

/// The host threads that feed the devices.
unsigned count_lanes(const Request& request, size_t devices);

}  // namespace sumset::detail
