#include "cpu/engines/trip.hpp"

#include "cpu/threads/team.hpp"

namespace sumset::detail {

void multiply_trip(const MergeSetup& setup, const Cuts& cuts, unsigned threads, Sequencer& sequencer,
                   Monitor& monitor) {
  std::atomic<size_t> next = 0;  // relaxed: it hands out numbers and publishes nothing
  run_team(threads, monitor, [&](unsigned /*member*/) {
    Pulse pulse(monitor);
    Sequencer::Writer writer(sequencer);
    std::unique_ptr<Merger> merger;
    for (size_t k = 0; (k = next.fetch_add(1, std::memory_order_relaxed)) < cuts.size();) {
      monitor.check();
      if (!merger) merger = setup.make_merger(pulse);
      merger->merge(cuts[k], writer.block());
      writer.submit(k);
    }
    writer.drain();
  });
}

}  // namespace sumset::detail
