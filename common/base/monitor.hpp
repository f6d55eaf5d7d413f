#pragma once

#include <atomic>
#include <chrono>
#include <sumset/error.hpp>
#include <sumset/options.hpp>
#include <thread>

#include "common/base/guard.hpp"
#include "common/base/words.hpp"

namespace sumset::detail {

inline void check_stop(const Options& options) {
  if (options.stop.stop_requested()) throw Cancelled();
  poll_stop();
}

/// What has really run. Each engine and merge enters itself here, so a report cannot merely repeat the plan.
struct RunRecord {
  // Relaxed would do: they are read only after the threads have been joined.
  std::atomic<Engine> host_engine = Engine::automatic;
  std::atomic<Engine> gpu_engine = Engine::automatic;
  std::atomic<Merge> merge = Merge::automatic;
  std::atomic<unsigned> threads = 1;

  void correct(Plan& plan) const {
    if (gpu_engine == Engine::automatic) plan.device = Device::cpu;
    plan.engine = plan.device != Device::cpu ? gpu_engine : host_engine;
    plan.merge = host_engine == Engine::trip ? merge.load() : Merge::automatic;
    plan.threads = threads;
  }
};

/// What the threads of one operation share: how far they are, and whether to give up.
class Monitor {
 public:
  /// How often a waiting thread looks whether the operation has been given up.
  static constexpr std::chrono::milliseconds kPatience{10};

  Monitor(const Options& options, u64 total_work) : options_(options), total_(total_work) {}

  /// Throws Cancelled if the caller asked to stop or another thread has failed.
  void check() const {
    if (failed_.load(std::memory_order_relaxed)) throw Cancelled();
    check_stop(options_);
  }
  [[nodiscard]] const std::stop_token& stop() const { return options_.stop; }
  [[nodiscard]] RunRecord& record() { return record_; }

  void fail() noexcept { failed_.store(true, std::memory_order_relaxed); }

  void advance(u64 work) {
    check();
    if (!options_.progress) return;
    const u64 done = done_.fetch_add(work, std::memory_order_relaxed) + work;
    report(done < total_ ? static_cast<double>(done) / static_cast<double>(total_) : 1.0);
  }

  /// For work that is not counted in term products.
  void report(double fraction) const {
    if (!options_.progress || std::this_thread::get_id() != caller_) return;
    const CallbackScope callback;
    options_.progress(fraction);
  }

 private:
  const Options& options_;
  const u64 total_;
  const std::thread::id caller_ = std::this_thread::get_id();
  // Both are relaxed: they publish no data, and a late view only delays a reaction.
  std::atomic<u64> done_ = 0;
  std::atomic<bool> failed_ = false;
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
  void check() const { monitor_.check(); }
  [[nodiscard]] RunRecord& record() const { return monitor_.record(); }

 private:
  Monitor& monitor_;
  u64 pending_ = 0;
};

}  // namespace sumset::detail
