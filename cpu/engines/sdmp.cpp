#include "cpu/engines/sdmp.hpp"

#include "common/execution/passes.hpp"
#include "cpu/engines/sdmp_group.hpp"
#include "cpu/engines/serial.hpp"

namespace sumset::detail {

void multiply_sdmp(const Product& product, u64 expected_terms, const Placement& placement, Sequencer& sequencer,
                   Monitor& monitor) {
  monitor.record().host_engine = Engine::sdmp;
  const unsigned threads = placement.threads();
  const Accumulator accumulator(product);
  Sequencer::Writer writer(sequencer);
  size_t number = 0;
  std::optional<SdmpGroup> group;
  const auto hand_on = [&](size_t from_bytes) {
    if (group->output().bytes() < from_bytes) return;
    std::swap(group->output(), writer.block());
    writer.submit(number++);
  };
  group.emplace(product, threads, SdmpGroup::choose_batch(product, expected_terms, threads, placement.cache_bytes(0)),
                [&] { hand_on(kSerialBlockBytes); });
  run_together(threads, [&](const Member& member) {
    const auto thread = static_cast<unsigned>(member.index);
    const Placement::Seat seat(placement, thread, monitor.record());
    WorkCounter counter(monitor);
    group->merge(thread, *make_heap_merger(product.matrix(), accumulator, counter), {});
  });
  hand_on(0);
}

}  // namespace sumset::detail
