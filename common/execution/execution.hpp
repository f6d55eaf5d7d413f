#pragma once

#include <array>
#include <span>
#include <sumset/options.hpp>
#include <thread>

#include "common/execution/passes.hpp"
#include "common/execution/trace.hpp"

namespace sumset::detail {

struct Platform;

/// A thread must have this many nanoseconds of work to repay waking it and moving the data to its cache.
constexpr double kWorkPerThread = 40e3;

constexpr bool is_dense_engine(Engine engine) {
  return engine == Engine::karatsuba || engine == Engine::ntt || engine == Engine::grid || engine == Engine::deflation;
}

// Users name a merge on a GPU as an engine. Inside, the merge and the device are apart.
inline constexpr std::array kGpuMerges{Merge::tile, Merge::sort, Merge::tree};
/// The sort pipeline can also have the host's cores for its device.
constexpr Engine gpu_engine_with(Merge merge, Device device = Device::cuda) {
  if (device == Device::cpu) return Engine::multicore_sort;
  return merge == Merge::tile ? Engine::gpu_tile : merge == Merge::sort ? Engine::gpu_sort : Engine::gpu_tree;
}
/// `automatic` for an engine that has no device code.
constexpr Merge gpu_merge_of(Engine engine) {
  if (engine == Engine::multicore_sort) return Merge::sort;
  for (const Merge merge : kGpuMerges) {
    if (gpu_engine_with(merge) == engine) return merge;
  }
  return Merge::automatic;
}

/// Throws the InputError for a forced engine that does not apply.
[[noreturn]] void refuse_engine(Engine engine, const std::string& reason);

/// What stands in for this machine in tests and simulations.
struct Stage {
  /// The GPUs and the chiplets, which only the planner looks at.
  const Platform* platform = nullptr;
  unsigned cores = 0;
  /// In place of the pool of threads.
  Scheduler* scheduler = nullptr;
  /// Each thread of a parallel division calls it between its steps, so that a test can shuffle their order.
  std::function<void()> between_steps{};
  /// If set, such a thread calls it in place of waiting for work.
  std::function<void()> while_idle{};
};

/// One call in progress: its threads, limits, stop token, devices, progress and trace. `api` makes it from the user's
/// `Options`, which nothing else reads, and every step of the call gets it or a narrowed copy.
class Execution {
 public:
  /// On the host, with nothing forced, reported or limited.
  Execution() noexcept = default;
  /// The options outlive it. Throws InputError if they contradict each other, and ResourceError for too many threads.
  explicit Execution(const Options& options, Trace* trace = nullptr, const Stage* stage = nullptr);

  /// For the many products and divisions inside one operation. They share its resources and are verified if it is, but
  /// choose their engines freely, report no plan and no progress, and take nothing on trust.
  [[nodiscard]] Execution step() const;
  [[nodiscard]] Execution on_host() const;
  /// With at most so many threads.
  [[nodiscard]] Execution on_threads(unsigned threads) const;
  [[nodiscard]] Execution within(size_t memory) const;
  [[nodiscard]] Execution forcing(Engine engine, Merge merge) const;
  /// With only the engines that can compute any interval by itself.
  [[nodiscard]] Execution by_intervals() const;
  /// For a step whose plan its caller wants to read.
  [[nodiscard]] Execution reporting_to(Trace& trace) const;

  // What is forced. A merge or a number of intervals implies `trip`, and groups imply `chiplet`.
  [[nodiscard]] Engine engine() const { return engine_; }
  [[nodiscard]] Merge merge() const { return merge_; }
  [[nodiscard]] std::span<const unsigned> groups() const { return groups_; }
  /// These three are as in `Options`.
  [[nodiscard]] Pinning pinning() const { return pinning_; }
  [[nodiscard]] size_t intervals() const { return intervals_; }
  [[nodiscard]] unsigned gpu_block_threads() const { return gpu_block_threads_; }
  [[nodiscard]] bool leaves_all_open() const { return engine_ == Engine::automatic && !needs_gpu_; }
  [[nodiscard]] bool is_by_intervals() const { return by_intervals_; }
  /// Of the host's engines.
  [[nodiscard]] bool allows(Engine engine) const;

  [[nodiscard]] bool allows_gpu() const { return needs_gpu_ || (engine_ == Engine::automatic && gpu_ != Gpu::off); }
  [[nodiscard]] bool allows_on_gpu(Merge merge) const {
    return allows_gpu() && (engine_ == Engine::automatic || merge == gpu_merge_of(engine_));
  }
  /// Whether a product has to run on a GPU.
  [[nodiscard]] bool needs_gpu() const { return needs_gpu_; }
  /// Whether work that only the host can do is to be refused. `SUMSET_GPU=on` speaks for a whole program, and so leaves
  /// such work to the host.
  [[nodiscard]] bool insists_on_gpu() const { return gpu_ == Gpu::on && default_gpu() != Gpu::on; }
  [[nodiscard]] Device gpu_kind() const {
    return engine_ == Engine::multicore_sort ? Device::cpu : gpu_ == Gpu::emulate ? Device::emulated : Device::cuda;
  }
  /// These two are as in `Options`.
  [[nodiscard]] size_t gpu_memory() const { return gpu_memory_; }
  [[nodiscard]] std::optional<unsigned> gpu_device() const { return gpu_device_; }

  /// The most threads to use, or for a forced engine their exact number.
  [[nodiscard]] unsigned threads() const;
  /// Zero unless the user has given a number.
  [[nodiscard]] unsigned given_threads() const { return threads_; }
  /// Whether the engine must have just `threads()`.
  [[nodiscard]] bool forces_threads() const { return forces_threads_; }
  /// For work that would take this long on one thread.
  [[nodiscard]] unsigned worthwhile_threads(double nanoseconds) const {
    return nanoseconds < 2 * kWorkPerThread
               ? 1
               : static_cast<unsigned>(std::min<double>(nanoseconds / kWorkPerThread, threads()));
  }
  /// The same for an engine, which may be bound to a forced number.
  [[nodiscard]] unsigned threads_for(double nanoseconds) const {
    return forces_threads_ ? threads() : worthwhile_threads(nanoseconds);
  }
  /// For copying and checking a GPU's terms. Even a forced engine takes no more than are worthwhile, unless their
  /// number is given too, or they do the device's work as well.
  [[nodiscard]] unsigned threads_beside_gpu(double nanoseconds) const {
    return threads_ != 0 || gpu_kind() == Device::cpu ? threads_for(nanoseconds) : worthwhile_threads(nanoseconds);
  }

  /// In bytes. Zero stands for what the machine allows.
  [[nodiscard]] size_t memory() const { return memory_; }
  [[nodiscard]] bool verifies() const { return verifies_; }
  [[nodiscard]] bool assumes_exact() const { return assumes_exact_; }
  [[nodiscard]] const Stage* stage() const { return stage_; }

  [[nodiscard]] bool shows_progress() const { return progress_ != nullptr; }
  /// Tells the user of the finished share, if this is the calling thread.
  void progress(double share) const {
    if (progress_ != nullptr) call_progress(share);
  }

  /// Null unless a report is asked for.
  [[nodiscard]] Trace* trace() const { return trace_; }
  /// Enters a method in the trace. Unless this is an inner step, `describe()` becomes the plan in the report.
  template <class Describe>
  void record(Method method, Describe describe) const {
    if (trace_ == nullptr) return;
    trace_->enter(method);
    if (reports_plan_) trace_->set_plan(describe(), method);
  }
  /// The plan that was recorded last, for adding what only the run can tell. Null if nobody will read it.
  [[nodiscard]] Plan* recorded() const { return reports_plan_ && trace_->plan ? &*trace_->plan : nullptr; }

 private:
  friend class ExecutionScope;
  void check_threads() const;
  void check_gpu() const;
  void call_progress(double share) const;

  Engine engine_ = Engine::automatic;
  Merge merge_ = Merge::automatic;
  Gpu gpu_ = Gpu::off;
  Pinning pinning_ = Pinning::automatic;
  unsigned threads_ = 0;
  unsigned gpu_block_threads_ = 0;
  bool forces_threads_ = false;
  bool needs_gpu_ = false;
  bool by_intervals_ = false;
  bool verifies_ = false;
  bool assumes_exact_ = false;
  bool reports_plan_ = false;
  std::optional<unsigned> gpu_device_;
  std::span<const unsigned> groups_;
  size_t intervals_ = 0;
  size_t memory_ = 0;
  size_t gpu_memory_ = 0;
  const std::stop_token* stop_ = nullptr;
  const std::function<void(double)>* progress_ = nullptr;
  std::thread::id caller_;
  Trace* trace_ = nullptr;
  const Stage* stage_ = nullptr;
};

/// While it lives, the thread works for that execution: its passes over terms use those threads and obey that stop.
class ExecutionScope : ContextScope {
 public:
  /// An execution that cannot be stopped leaves the enclosing token in force.
  explicit ExecutionScope(const Execution& execution) noexcept {
    own_.execution = &execution;
    own_.threads = 0;
    if (execution.stop_ != nullptr) own_.stop = execution.stop_;
  }
};

/// Enters a method in the trace of the call that this thread works for. It is for code below the reach of a `Call`.
inline void enter_method(Method method) {
  const Execution* const execution = thread_context().execution;
  if (execution != nullptr && execution->trace() != nullptr) execution->trace()->enter(method);
}

}  // namespace sumset::detail
