#include "cpu/engines/trip.hpp"

namespace sumset::detail {

// A longer run would keep the threads of later chiplets waiting for a place in the result.
Trip::Trip(const MergeSetup& setup, IntervalQueue& queue, const Placement& placement)
    : setup_(setup), cuts_(queue.cuts()), placement_(placement) {
  for (size_t group = 0; group < placement.groups(); ++group) {
    chiplet_queues_.emplace_back(queue, placement.size(group), placement.groups());
  }
}

void Trip::work(Member& member, Sequencer& sequencer, Monitor& monitor) {
  monitor.record().host_engine = Engine::trip;
  const auto thread = static_cast<unsigned>(member.index);
  const Placement::Seat seat(placement_, thread, monitor.record());
  ChipletQueue& own_queue = chiplet_queues_[placement_.member(thread).group];
  work_through(
      cuts_, [&] { return own_queue.take(member); }, [&](WorkCounter& counter) { return setup_.make_merger(counter); },
      sequencer, monitor);
}

}  // namespace sumset::detail
