#pragma once

#include <deque>

#include "common/execution/placement.hpp"
#include "common/intervals/schedule.hpp"
#include "cpu/merge/merge_setup.hpp"

namespace sumset::detail {

/// The algorithm of Gastineau and Laskar (2013): threads take intervals one after another and merge each on their own.
class Trip {
 public:
  Trip(const MergeSetup& setup, IntervalQueue& queue, const Placement& placement);

  /// The work of one of the placement's threads.
  void work(Member& member, Sequencer& sequencer, Monitor& monitor);

 private:
  const MergeSetup& setup_;
  const Cuts& cuts_;
  const Placement& placement_;
  std::deque<ChipletQueue> chiplet_queues_;
};

}  // namespace sumset::detail
