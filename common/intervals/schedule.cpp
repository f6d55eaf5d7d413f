#include "common/intervals/schedule.hpp"

namespace sumset::detail {

IntervalRun IntervalQueue::take(size_t most, size_t takers) {
  const size_t size = cuts_.size();
  const size_t left = size - std::min(size, next_.load(std::memory_order_relaxed));
  const size_t length = std::clamp<size_t>(left / (2 * takers), 1, most);
  const size_t begin = next_.fetch_add(length, std::memory_order_relaxed);
  return {begin, std::min(size, begin + length)};
}

IntervalRun ChipletQueue::take(Member& member) {
  if (chiplet_queues_ == 1) return member.should_leave() ? IntervalRun{} : queue_.take();
  const std::lock_guard lock(mutex_);
  if (run_.empty() && !member.should_leave()) run_ = queue_.take(run_length_, chiplet_queues_);
  if (run_.empty()) return run_;
  const size_t number = run_.begin++;
  return {number, number + 1};
}

void work_through(const Cuts& cuts, const std::function<IntervalRun()>& take,
                  const std::function<std::unique_ptr<Merger>(WorkCounter&)>& make_merger, Sequencer& sequencer,
                  Monitor& monitor) {
  WorkCounter counter(monitor);
  Sequencer::Writer writer(sequencer);
  std::unique_ptr<Merger> merger;
  for (IntervalRun run = take(); !run.empty(); run = take()) {
    poll_stop();
    if (!merger) merger = make_merger(counter);
    merger->hand_in({cuts[run.begin].upper, cuts[run.end - 1].lower}, run, writer);
  }
  writer.drain();
}

}  // namespace sumset::detail
