#pragma once

#include <atomic>

#include "common/execution/execution.hpp"

namespace sumset::detail {

/// Which engines and merges have run in one product. Each enters itself here.
struct RunRecord {
  // Relaxed would do: they are read only after the threads have finished.
  std::atomic<Engine> host_engine = Engine::automatic;
  std::atomic<Merge> host_merge = Merge::automatic;
  std::atomic<Merge> gpu_merge = Merge::automatic;
  std::atomic<Pinning> pinning = Pinning::none;

  void correct(Plan& plan) const {
    if (gpu_merge == Merge::automatic) plan.device = Device::cpu;
    plan.engine = gpu_merge != Merge::automatic ? gpu_engine_with(gpu_merge, plan.device) : host_engine.load();
    plan.merge = host_engine == Engine::trip ? host_merge.load() : Merge::automatic;
    plan.pinning = pinning;
  }
};

/// What the threads of one product share: how many of its term products they have formed, and with what.
class Monitor {
 public:
  Monitor(const Execution& execution, u64 total_work) : execution_(execution), total_(total_work) {}

  [[nodiscard]] const Execution& execution() const { return execution_; }
  [[nodiscard]] RunRecord& record() { return record_; }

  void advance(u64 work) {
    poll_stop();
    if (!execution_.shows_progress() || total_ == 0) return;
    const u64 done = done_.fetch_add(work, std::memory_order_relaxed) + work;
    execution_.progress(done < total_ ? static_cast<double>(done) / static_cast<double>(total_) : 1.0);
  }

 private:
  const Execution& execution_;
  const u64 total_;            // zero if the caller reports the progress in another way
  std::atomic<u64> done_ = 0;  // relaxed: it publishes no data
  RunRecord record_;
};

/// One thread's link to the monitor. It gathers small amounts of work, so inner loops can report cheaply.
class WorkCounter {
 public:
  static constexpr u64 kPeriod = u64{1} << 18;

  explicit WorkCounter(Monitor& monitor) : monitor_(monitor) {}

  void tick(u64 work) {
    if ((pending_ += work) < kPeriod) return;
    monitor_.advance(pending_);
    pending_ = 0;
  }
  [[nodiscard]] const Execution& execution() const { return monitor_.execution(); }
  [[nodiscard]] RunRecord& record() const { return monitor_.record(); }

 private:
  Monitor& monitor_;
  u64 pending_ = 0;
};

}  // namespace sumset::detail
