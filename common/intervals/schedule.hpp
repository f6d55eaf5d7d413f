#pragma once

#include <functional>

#include "common/intervals/merger.hpp"
#include "common/intervals/sink.hpp"
#include "common/product/cuts.hpp"

namespace sumset::detail {

/// Hands out intervals in ascending order, to threads, groups and devices alike.
class IntervalQueue {
 public:
  explicit IntervalQueue(const Cuts& cuts) : cuts_(cuts) {}

  [[nodiscard]] const Cuts& cuts() const { return cuts_; }

  /// Up to `most` consecutive intervals; fewer near the end, so that `takers` such callers finish together.
  IntervalRun take(size_t most = 1, size_t takers = 1);

 private:
  const Cuts& cuts_;
  std::atomic<size_t> next_ = 0;  // relaxed: it hands out numbers and publishes nothing
};

/// The share of a queue that the threads of one chiplet draw from. It takes runs of neighbouring intervals, which read
/// the same parts of the operands and write the same pages of the result.
class ChipletQueue {
 public:
  ChipletQueue(IntervalQueue& queue, size_t run_length, size_t chiplet_queues)
      : queue_(queue), run_length_(run_length), chiplet_queues_(chiplet_queues) {}

  /// It is empty for a member that should leave, but only once the chiplet's run is used up.
  IntervalRun take(Member& member);

 private:
  IntervalQueue& queue_;
  size_t run_length_;
  size_t chiplet_queues_;
  std::mutex mutex_;
  IntervalRun run_{};
};

/// One thread's work: merges what `take` gives until that is empty. The merger is made when there is work for it.
void work_through(const Cuts& cuts, const std::function<IntervalRun()>& take,
                  const std::function<std::unique_ptr<Merger>(WorkCounter&)>& make_merger, Sequencer& sequencer,
                  Monitor& monitor);

}  // namespace sumset::detail
