#include "cpu/engines/chiplet.hpp"

#include "common/execution/passes.hpp"
#include "cpu/engines/sdmp_group.hpp"

namespace sumset::detail {
namespace {

/// One group, which stays together from the first interval to the last.
class ChipletGroup {
 public:
  ChipletGroup(const Product& product, unsigned threads, size_t batch_terms, IntervalQueue& queue)
      : group_(product, threads, batch_terms), followers_(threads - 1), queue_(queue) {}

  void lead(HeapMerger& heap, Sequencer& sequencer) {
    Sequencer::Writer writer(sequencer);
    for (size_t round = 1, number = announce(round); !run_.empty();) {
      group_.merge(0, heap, queue_.cuts()[number]);
      signal_.wait([&] { return returned_.load(std::memory_order_acquire) == round * followers_; });
      std::swap(group_.output(), writer.block());
      // The others begin the next interval while this one is copied out.
      writer.submit(std::exchange(number, announce(++round)));
    }
    writer.drain();
  }

  void follow(unsigned rank, HeapMerger& heap) {
    for (size_t round = 1;; ++round) {
      signal_.wait([&] { return round_.load(std::memory_order_acquire) == round; });
      if (run_.empty()) return;
      group_.merge(rank, heap, queue_.cuts()[run_.begin]);
      returned_.fetch_add(1, std::memory_order_release);
      signal_.raise();
    }
  }

 private:
  size_t announce(size_t round) {
    poll_stop();
    run_ = queue_.take();
    round_.store(round, std::memory_order_release);
    signal_.raise();
    return run_.begin;
  }

  SdmpGroup group_;
  size_t followers_;
  IntervalQueue& queue_;
  Signal signal_;
  IntervalRun run_{};
  std::atomic<size_t> round_ = 0;     // its release hands `run_` and the emptied output to the followers
  std::atomic<size_t> returned_ = 0;  // and this one hands both back
};

}  // namespace

void multiply_chiplet(const Product& product, u64 expected_terms, IntervalQueue& queue, const Placement& placement,
                      Sequencer& sequencer, Monitor& monitor) {
  monitor.record().host_engine = Engine::chiplet;
  const Accumulator accumulator(product);
  std::deque<ChipletGroup> groups;
  for (size_t group = 0; group < placement.groups(); ++group) {
    const unsigned threads = placement.size(group);
    groups.emplace_back(product, threads,
                        SdmpGroup::choose_batch(product, expected_terms, threads, placement.cache_bytes(group)), queue);
  }
  run_together(placement.threads(), [&](const Member& own) {
    const auto thread = static_cast<unsigned>(own.index);
    const Placement::Seat seat(placement, thread, monitor.record());
    WorkCounter counter(monitor);
    const auto heap = make_heap_merger(product.matrix(), accumulator, counter);
    const Placement::Member member = placement.member(thread);
    return member.rank == 0 ? groups[member.group].lead(*heap, sequencer)
                            : groups[member.group].follow(member.rank, *heap);
  });
}

}  // namespace sumset::detail
