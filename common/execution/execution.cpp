#include "common/execution/execution.hpp"

#include <numeric>

#include "common/base/guard.hpp"
#include "common/base/isa.hpp"
#include "common/base/limits.hpp"
#include "common/base/messages.hpp"
#include "common/execution/topology.hpp"

namespace sumset::detail {
namespace {

Engine implied_engine(const Options& options) {
  if (options.engine != Engine::automatic) return options.engine;
  if (options.merge != Merge::automatic) return Engine::trip;
  if (!options.groups.empty()) return Engine::chiplet;
  return options.intervals != 0 ? Engine::trip : Engine::automatic;
}

u64 threads_in(std::span<const unsigned> groups) { return std::accumulate(groups.begin(), groups.end(), u64{0}); }

}  // namespace

void refuse_engine(Engine engine, const std::string& reason) {
  fail<InputError>("the engine '{}' does not apply: {}", to_string(engine), reason);
}

Execution::Execution(const Options& options, Trace* trace, const Stage* stage)
    : engine_(implied_engine(options)),
      merge_(options.merge),
      gpu_(options.gpu),
      pinning_(options.pinning),
      threads_(options.threads),
      gpu_block_threads_(options.gpu_block_threads),
      forces_threads_(options.engine != Engine::automatic || !options.groups.empty()),
      verifies_(options.verify),
      assumes_exact_(options.assume_exact),
      reports_plan_(trace != nullptr),
      gpu_device_(options.gpu_device),
      groups_(options.groups),
      intervals_(options.intervals),
      memory_(options.memory),
      gpu_memory_(options.gpu_memory),
      stop_(options.stop.stop_possible() ? &options.stop : nullptr),
      trace_(trace),
      stage_(stage) {
  if (options.progress) {
    progress_ = &options.progress;
    caller_ = std::this_thread::get_id();
  }
  (void)active_isa();  // a bad SUMSET_ISA is reported even by a call that is too small to use it
  if (engine_ == Engine::automatic && gpu_ <= Gpu::off && threads_ <= kMaxThreads && gpu_block_threads_ == 0) return;
  needs_gpu_ = gpu_merge_of(engine_) != Merge::automatic || insists_on_gpu() ||
               ((gpu_ == Gpu::on || gpu_ == Gpu::emulate) && engine_ == Engine::automatic);
  const bool on_heaps = engine_ == Engine::heap || engine_ == Engine::sdmp || engine_ == Engine::chiplet;
  if (merge_ != Merge::automatic && engine_ != Engine::trip && !(on_heaps && merge_ == Merge::heap))
    fail<InputError>("the merge '{}' belongs to the engine 'trip', not to '{}'", to_string(merge_), to_string(engine_));
  if (intervals_ != 0 && engine_ != Engine::trip && engine_ != Engine::chiplet)
    fail<InputError>("intervals belong to the engines 'trip' and 'chiplet', not to '{}'", to_string(engine_));
  if (intervals_ > kMaxIntervals)
    fail<ResourceError>("{} intervals are over the limit of {}", intervals_, kMaxIntervals);
  check_threads();
  check_gpu();
}

void Execution::check_threads() const {
  const u64 grouped = threads_in(groups_);
  if (const u64 most = std::max<u64>(grouped, threads_); most > kMaxThreads)
    fail<ResourceError>("{} threads are over the limit of {}", most, kMaxThreads);
  if (groups_.empty()) return;
  if (engine_ != Engine::chiplet)
    fail<InputError>("groups belong to the engine 'chiplet', not to '{}'", to_string(engine_));
  if (std::ranges::count(groups_, 0) != 0) throw InputError("a group needs at least one thread");
  if (threads_ != 0 && threads_ != grouped)
    fail<InputError>("the groups have {} threads, but {} are asked for", grouped, threads_);
}

void Execution::check_gpu() const {
  if (gpu_ > Gpu::emulate) {
    const char* const name = std::getenv("SUMSET_GPU");
    fail<InputError>("SUMSET_GPU is '{}', but must be off, auto, on or emulate", name != nullptr ? name : "");
  }
  if (gpu_block_threads_ % 32 != 0 || gpu_block_threads_ > kMaxBlockThreads) {
    fail<InputError>("the threads in a GPU block must be a multiple of 32 up to {}, not {}", kMaxBlockThreads,
                     gpu_block_threads_);
  }
  if (needs_gpu_ && gpu_ == Gpu::off && gpu_kind() != Device::cpu)
    fail<InputError>("the engine '{}' needs a GPU, but the GPU is switched off", to_string(engine_));
}

Execution Execution::step() const {
  Execution inner = forcing(Engine::automatic, Merge::automatic);
  if (gpu_ != Gpu::off) inner.gpu_ = Gpu::automatic;
  inner.needs_gpu_ = inner.by_intervals_ = inner.assumes_exact_ = inner.reports_plan_ = false;
  inner.progress_ = nullptr;
  // Steps may run side by side, and would then all crowd onto the first cores.
  if (pinning_ != Pinning::none) inner.pinning_ = Pinning::automatic;
  return inner;
}

Execution Execution::on_host() const {
  Execution narrowed = *this;
  narrowed.gpu_ = Gpu::off;
  narrowed.needs_gpu_ = false;
  return narrowed;
}

Execution Execution::on_threads(unsigned threads) const {
  Execution narrowed = *this;
  narrowed.threads_ = threads == 1 ? 1 : std::min(threads, this->threads());
  return narrowed;
}

Execution Execution::within(size_t memory) const {
  Execution narrowed = *this;
  narrowed.memory_ = memory;
  return narrowed;
}

Execution Execution::forcing(Engine engine, Merge merge) const {
  Execution narrowed = *this;
  narrowed.engine_ = engine == Engine::automatic && merge != Merge::automatic ? Engine::trip : engine;
  narrowed.merge_ = merge;
  narrowed.groups_ = {};
  narrowed.intervals_ = 0;
  narrowed.forces_threads_ = engine != Engine::automatic;
  return narrowed;
}

Execution Execution::by_intervals() const {
  Execution narrowed = *this;
  narrowed.by_intervals_ = true;
  return narrowed;
}

Execution Execution::reporting_to(Trace& trace) const {
  Execution inner = *this;
  inner.trace_ = &trace;
  inner.reports_plan_ = true;
  return inner;
}

bool Execution::allows(Engine engine) const {
  if (engine_ != Engine::automatic) return engine == engine_;
  return !needs_gpu_ && (!by_intervals_ || engine == Engine::trip);
}

unsigned Execution::threads() const {
  if (engine_ == Engine::heap) return 1;
  if (!groups_.empty()) return static_cast<unsigned>(threads_in(groups_));
  if (threads_ != 0) return threads_;
  return std::min(stage_ != nullptr && stage_->cores != 0 ? stage_->cores : available_cores(), kMaxThreads);
}

void Execution::call_progress(double share) const {
  if (std::this_thread::get_id() != caller_) return;
  const CallbackScope callback;
  (*progress_)(share);
}

}  // namespace sumset::detail
