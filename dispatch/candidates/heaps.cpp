#include "dispatch/candidates/heaps.hpp"

#include "cpu/engines/chiplet.hpp"
#include "cpu/engines/sdmp.hpp"
#include "cpu/engines/serial.hpp"

namespace sumset::detail {

void HeapCandidate::run(const Product& product, const Portion& /*portion*/, Sequencer& sequencer,
                        Monitor& monitor) const {
  multiply_heap(product, sequencer, monitor);
}

void SdmpCandidate::prepare(Analysis& analysis) {
  const Topology topology = platform_of(analysis.execution).topology();
  placement = {topology, place_threads(topology, plan.threads), analysis.execution.pinning()};
}

void SdmpCandidate::run(const Product& product, const Portion& /*portion*/, Sequencer& sequencer,
                        Monitor& monitor) const {
  multiply_sdmp(product, plan.terms, placement, sequencer, monitor);
}

void ChipletCandidate::prepare(Analysis& analysis) {
  const Topology topology = platform_of(analysis.execution).topology();
  placement = {topology, groups.empty() ? place_threads(topology, plan.threads) : place_groups(topology, groups),
               analysis.execution.pinning()};
}

void ChipletCandidate::run(const Product& product, const Portion& /*portion*/, Sequencer& sequencer,
                           Monitor& monitor) const {
  const Cuts cuts(product.matrix(), plan.intervals);
  IntervalQueue queue(cuts);
  multiply_chiplet(product, plan.terms, queue, placement, sequencer, monitor);
}

}  // namespace sumset::detail
