#pragma once

#include <memory>

#include "common/execution/monitor.hpp"
#include "common/intervals/sink.hpp"

namespace sumset::detail {

/// Adds up the term products of one interval at a time. Each thread has its own, with its own scratch space.
class Merger {
 public:
  Merger() = default;
  Merger(const Merger&) = delete;
  Merger& operator=(const Merger&) = delete;
  virtual ~Merger() = default;

  /// Fills an empty block with the interval's keys, descending, and their raw sums, which may be zero.
  virtual void merge(Interval interval, Block& block) = 0;
  /// Whether its blocks need no `finish_block`.
  [[nodiscard]] virtual bool finishes() const { return false; }

  /// Merges a run of intervals, which together are `interval`, and submits the terms.
  virtual void hand_in(Interval interval, IntervalRun run, Sequencer::Writer& writer) {
    merge(interval, writer.block());
    writer.submit(run.begin, run.end - run.begin, finishes());
  }
};

}  // namespace sumset::detail
