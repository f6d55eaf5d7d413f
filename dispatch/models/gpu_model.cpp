#include "dispatch/models/gpu_model.hpp"

#include <cmath>
#include <numeric>

#include "common/base/limits.hpp"
#include "dispatch/candidates/intervals.hpp"
#include "gpu/check/checks.hpp"
#include "gpu/pipeline/pipeline.hpp"

namespace sumset::detail {
namespace {

// With two lanes on a device, this share of the kernels or the transfers, whichever is shorter, does not overlap.
constexpr double kUnhiddenShare = 0.1;
// Sharing a product between the host and a device takes this many times as long as their rates promise.
constexpr double kSharingOverhead = 1.15;
// In bytes: the terms of an interval; the room beside the factors that `auto` wants; the least that a lane gets.
constexpr double kIntervalBytes = 64 << 20;
constexpr double kLeastGpuWorkspace = 64 << 20;
constexpr double kLeastLaneMemory = 1 << 20;

double count_tile_windows(const gpu::ProductShape& shape, unsigned multiprocessors) {
  return static_cast<double>(gpu::count_windows(Merge::tile, shape, shape.rows.terms, multiprocessors, 0));
}

/// Nanoseconds on all the multiprocessors together.
double kernel_time(const gpu::ProductShape& shape, Merge merge, unsigned multiprocessors, const GpuCosts& costs) {
  const double entries = shape.entries;
  const std::vector<u32> word_bits = gpu::compact_word_bits(shape.box);
  const double bits = std::accumulate(word_bits.begin(), word_bits.end(), 0.0);
  const auto limbs = static_cast<double>(shape.sum_limbs);
  const auto limb_products = static_cast<double>(shape.rows.limbs * shape.columns.limbs);
  const double arithmetic = entries * (limb_products + limbs) * costs.limb_product;
  if (merge == Merge::sort) {
    constexpr double kKernelsBesidePasses = 14;
    constexpr double kEntriesThatFillOne = 2048;
    const double passes = std::ceil(bits / 8);
    return (arithmetic + entries * (passes + 4 + 2 * limbs) * costs.sort_pass) /
               std::clamp<double>(entries / kEntriesThatFillOne, 1, multiprocessors) +
           (passes + kKernelsBesidePasses) * costs.launch;
  }

  // Each window finds the strip of every row. Beyond 32 bits within a window, keys are compared through their factors.
  constexpr double kWindowWords = 6000;  // that the slots of a window fill, on average
  const double windows = shape.terms * (3 + 2 * limbs) / kWindowWords;
  const double edges = windows * static_cast<double>(shape.rows.terms) * costs.window_row * shape.layout.words;
  const double window_bits = std::max(4.0, bits - std::log2(windows + 1));
  const double far = window_bits > 32 ? 2 + std::floor(bits / 64) : 1;
  const double tile = arithmetic + edges + entries * costs.tile_entry + shape.terms * costs.tile_term * far;
  const double levels = merge == Merge::tile ? 0 : std::ceil((window_bits > 32 ? bits : window_bits) / 4);
  // With fewer windows than multiprocessors, some of those are idle.
  return (tile + levels * (entries * costs.tree_step + shape.terms * costs.tree_term_step)) /
             std::min<double>(multiprocessors, count_tile_windows(shape, multiprocessors)) +
         2 * costs.launch;
}

/// Nanoseconds from the start of a warm call to its end.
double call_time(const GpuReport& phases, bool overlaps, const GpuCosts& costs) {
  const double delivery = std::max(phases.download, phases.copy) + phases.check;
  const double work =
      std::max(phases.kernels, delivery) + (overlaps ? kUnhiddenShare : 1) * std::min(phases.kernels, delivery);
  return costs.call + 1e9 * (phases.allocation + phases.cutting + phases.upload + work);
}

/// `reduce_by_key` adds doubles in an order that depends on when its blocks run, so it takes them only if forced to.
bool may_run(Merge merge, const Arithmetic& arithmetic, const Execution& execution) {
  return execution.allows_on_gpu(merge) &&
         (arithmetic.exact || merge != Merge::sort || execution.engine() != Engine::automatic);
}

double usable_memory(const gpu::Context& device, const Execution& execution) {
  const size_t all = device.description().memory;
  return static_cast<double>(execution.gpu_memory() != 0 ? std::min(all, execution.gpu_memory()) : all);
}

/// Those that are started already come first. Unasked, one whose memory is tight is not worth the risk.
std::vector<gpu::Accelerator> usable_devices(const gpu::ProductShape& shape, const Execution& execution) {
  std::vector<gpu::Accelerator> devices = working_gpus(execution);
  std::stable_partition(devices.begin(), devices.end(), std::mem_fn(&gpu::Context::started));
  const double wanted = execution.needs_gpu() ? 0 : 4 * shape.resident_bytes() + kLeastGpuWorkspace;
  std::erase_if(devices, [&](const auto& device) { return usable_memory(*device, execution) < wanted; });
  return devices;
}

/// Spreads one product over the devices, and makes the candidates for that.
class GpuPlanner {
 public:
  GpuPlanner(const Analysis& analysis, const gpu::ProductShape& shape, std::vector<gpu::Accelerator> devices,
             double checked_grades, const GpuCosts& costs)
      : analysis_(analysis),
        execution_(analysis.execution),
        shape_(shape),
        costs_(costs),
        offload_{std::move(devices)} {
    const Execution& execution = execution_;
    const gpu::Context& first = *offload_.devices[0];
    const bool has_room = usable_memory(first, execution) >= 3 * shape.resident_bytes() + 2 * kLeastLaneMemory;
    const size_t most_lanes =
        std::min<size_t>(offload_.devices.size() * (has_room ? 2 : 1),
                         execution.given_threads() != 0 ? execution.given_threads() : kMaxThreads);
    // More intervals balance the lanes and let their work overlap, but each must still fill a device.
    const double launches = count_tile_windows(shape, offload_.multiprocessors()) /
                            static_cast<double>(gpu::filling_windows(first.description().multiprocessors));
    const double for_balance =
        most_lanes == 1 ? 1 : std::min(4.0 * static_cast<double>(most_lanes), std::floor(launches));
    const double most_bytes =
        std::min(kIntervalBytes, execution.memory() != 0 ? static_cast<double>(execution.memory()) / 8 : HUGE_VAL);
    const auto intervals =
        static_cast<size_t>(std::clamp(std::max(std::ceil(shape.result_bytes() / most_bytes), for_balance), 1.0, 1e6));
    offload_.lanes = static_cast<unsigned>(std::min(most_lanes, intervals));
    offload_.devices.resize(std::min<size_t>(offload_.devices.size(), offload_.lanes));
    offload_.is_checked = checked_grades != 0;
    use_ = {offload_.devices.size(), offload_.multiprocessors(), 1, intervals, checked_grades};
    for (const gpu::Accelerator& device : offload_.devices) start_ = std::max(start_, start_time(*device, costs));
  }

  /// All the threads that are worth starting help the lanes to copy and check.
  [[nodiscard]] std::unique_ptr<Candidate> alone(Merge merge) const {
    const GpuReport on_one = expect_phases(shape_, merge, use_, costs_);
    const unsigned threads =
        std::max(offload_.lanes, execution_.threads_beside_gpu(1e9 * (on_one.copy + on_one.check)));
    Plan plan = plan_for(analysis_, gpu_engine_with(merge, execution_.gpu_kind()), threads, use_.intervals);
    plan.device = execution_.gpu_kind();
    return std::make_unique<IntervalCandidate>(std::move(plan), start_ + warm_time(merge, threads), std::nullopt,
                                               offload_);
  }

  /// The lanes take their threads from the host's, and take runs of the host's much smaller intervals. Null if that
  /// leaves the host none.
  [[nodiscard]] std::unique_ptr<Candidate> shared_with(const IntervalCandidate& trip, Merge merge) const {
    if (trip.plan.threads <= offload_.lanes) return nullptr;
    const double host_rate = (trip.plan.threads - offload_.lanes) / (trip.nanoseconds * trip.plan.threads);
    const double own_rate = 1 / warm_time(merge, offload_.lanes);
    Plan plan = trip.plan;
    plan.engine = gpu_engine_with(merge);
    plan.device = execution_.gpu_kind();
    IntervalCandidate::Offload offload = offload_;
    const double run_share =
        std::min(1 / static_cast<double>(use_.intervals), own_rate / (own_rate + host_rate) / offload.lanes);
    offload.run_length = static_cast<size_t>(std::ceil(run_share * static_cast<double>(plan.intervals)));
    return std::make_unique<IntervalCandidate>(std::move(plan), start_ + kSharingOverhead / (host_rate + own_rate),
                                               trip.host.value().merge, std::move(offload));
  }

 private:
  [[nodiscard]] double warm_time(Merge merge, unsigned threads) const {
    GpuUse use = use_;
    use.threads = threads;
    return call_time(expect_phases(shape_, merge, use, costs_), offload_.lanes > use.devices, costs_);
  }

  const Analysis& analysis_;
  const Execution& execution_;
  const gpu::ProductShape& shape_;
  const GpuCosts& costs_;
  IntervalCandidate::Offload offload_;
  GpuUse use_{};
  double start_ = 0;
};

}  // namespace

GpuReport expect_phases(const gpu::ProductShape& shape, Merge merge, const GpuUse& use, const GpuCosts& costs) {
  const double bytes = shape.result_bytes();
  const auto intervals = static_cast<double>(use.intervals);
  const auto rows = static_cast<double>(shape.rows.terms);
  const double checked_terms = shape.terms + rows + static_cast<double>(shape.columns.terms);
  const double check =
      checked_terms * gpu::RandomPoint::cost_factor(shape.arithmetic) * costs.checked_term / use.threads +
      intervals * rows * use.checked_grades * costs.checked_strip;
  const double windows = merge == Merge::sort ? 0 : count_tile_windows(shape, use.multiprocessors);
  GpuReport phases{.allocation = intervals * costs.interval_allocation,
                   .cutting = windows * costs.cut_window,
                   .upload = shape.resident_bytes() * costs.uploaded_byte,
                   .kernels = kernel_time(shape, merge, use.multiprocessors, costs),
                   .download = bytes * costs.downloaded_byte / static_cast<double>(use.devices),
                   .copy = bytes * (costs.copied_byte / use.threads + costs.memory_byte),
                   .check = use.checked_grades != 0 ? check : 0};
  for (const auto& [name, phase] : kGpuPhases) phases.*phase *= 1e-9;
  return phases;
}

double start_time(const gpu::Context& device, const GpuCosts& costs) {
  return device.started() ? 0 : costs.start + (device.description().has_machine_code ? 0 : costs.compilation);
}

Merge choose_gpu_merge(const gpu::ProductShape& shape, const Execution& execution, unsigned multiprocessors) {
  const GpuCosts costs = platform_of(execution).gpu_costs();
  const auto time = [&](Merge merge) {
    return may_run(merge, shape.arithmetic, execution) ? kernel_time(shape, merge, multiprocessors, costs) : HUGE_VAL;
  };
  return *std::min_element(kGpuMerges.begin(), kGpuMerges.end(), [&](Merge a, Merge b) { return time(a) < time(b); });
}

void add_gpu_candidates(const Analysis& analysis, const Execution& execution, Candidates& candidates) {
  if (!execution.allows_gpu()) return;
  const GpuCosts costs = platform_of(execution).gpu_costs();
  const double least = costs.call + (platform_of(execution).cuda_started() ? 0 : costs.start);
  const IntervalCandidate* trip = nullptr;
  for (const auto& candidate : candidates) {
    if (candidate->nanoseconds < least) return;  // without waking the driver
    const auto* other = dynamic_cast<const IntervalCandidate*>(candidate.get());
    if (other != nullptr && (trip == nullptr || other->nanoseconds < trip->nanoseconds)) trip = other;
  }
  // Unasked, a device gets only what the host can check. That also keeps floats on the host, whose rounding must not
  // depend on whether a GPU wins.
  const std::optional<double> grades = execution.needs_gpu() ? 0 : gpu::ProductCheck::grades_for(analysis.product);
  if (!grades) return;
  const gpu::ProductShape shape = gpu::shape_of(analysis.product, analysis.box, analysis.terms);
  std::vector<gpu::Accelerator> devices = usable_devices(shape, execution);
  if (devices.empty()) return;
  const GpuPlanner planner(analysis, shape, std::move(devices), *grades, costs);
  for (const Merge merge : kGpuMerges) {
    if (!may_run(merge, shape.arithmetic, execution)) continue;
    candidates.push_back(planner.alone(merge));
    if (auto both = trip != nullptr ? planner.shared_with(*trip, merge) : nullptr)
      candidates.push_back(std::move(both));
  }
}

std::vector<std::string> describe_failed_gpus(const Execution& execution) {
  std::vector<std::string> lines;
  if (!execution.allows_gpu() || !platform_of(execution).cuda_started()) return lines;
  for (const gpu::Accelerator& device : gpus_of(execution).found) {
    if (!device->failure().empty()) lines.push_back(device->describe_failure());
  }
  return lines;
}

}  // namespace sumset::detail
