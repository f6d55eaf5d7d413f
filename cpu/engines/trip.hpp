#pragma once

#include "common/product/sink.hpp"
#include "cpu/merge/merge_setup.hpp"

namespace sumset::detail {

/// The algorithm of Gastineau and Laskar (2013): threads take intervals one after another and merge each on their own.
void multiply_trip(const MergeSetup& setup, const Cuts& cuts, unsigned threads, Sequencer& sequencer, Monitor& monitor);

}  // namespace sumset::detail
