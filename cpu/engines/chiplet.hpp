#pragma once

#include "common/execution/placement.hpp"
#include "common/intervals/schedule.hpp"

namespace sumset::detail {

/// The chiplet algorithm of Liu (2024): the leader of each group takes intervals, and the group runs SDMP on each.
/// Threads cooperate inside one cache and never across two.
void multiply_chiplet(const Product& product, u64 expected_terms, IntervalQueue& queue, const Placement& placement,
                      Sequencer& sequencer, Monitor& monitor);

}  // namespace sumset::detail
