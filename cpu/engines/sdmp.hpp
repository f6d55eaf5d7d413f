#pragma once

#include "common/execution/placement.hpp"
#include "common/intervals/sink.hpp"

namespace sumset::detail {

/// SDMP on the whole matrix, with all threads in one group.
void multiply_sdmp(const Product& product, u64 expected_terms, const Placement& placement, Sequencer& sequencer,
                   Monitor& monitor);

}  // namespace sumset::detail
