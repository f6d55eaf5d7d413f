#include "dispatch/models/gpu_model.hpp"

#include <cmath>

#include "dispatch/analysis/gpu_costs.hpp"
#include "dispatch/candidates/intervals.hpp"
#include "gpu/engines.hpp"

namespace sumset::detail {
namespace {

/// The time on a device of one multiprocessor, without transfers.
double kernel_time(const Analysis& analysis, Engine engine) {
  const Product& product = analysis.product;
  const double entries = gpu::visited_entries(product);
  const auto bits = static_cast<double>(gpu::compact_bits(analysis.box));
  const auto limbs = static_cast<double>(product.sum_limbs());
  const auto limb_products = static_cast<double>(product.rows().needed_limbs() * product.columns().needed_limbs());
  const double arithmetic = entries * (limb_products + limbs) * cost::kGpu.limb_product;
  if (engine == Engine::gpu_sort)
    return arithmetic + entries * (std::ceil(bits / 8) + 4 + 2 * limbs) * cost::kGpu.sort_pass;

  // Each window finds the strip of every row. Beyond 32 bits within a window, keys are compared through their factors.
  const double windows = analysis.terms * (3 + 2 * limbs) / cost::kGpuWindowWords;
  const double edges =
      windows * static_cast<double>(product.matrix().rows().size) * cost::kGpu.window_row * product.layout().words;
  const double window_bits = std::max(4.0, bits - std::log2(windows + 1));
  const double far = window_bits > 32 ? 2 + std::floor(bits / 64) : 1;
  const double tile =
      arithmetic + edges + entries * cost::kGpu.tile_entry + analysis.terms * cost::kGpu.tile_term * far;
  if (engine == Engine::gpu_tile) return tile;
  const double levels = std::ceil((window_bits > 32 ? bits : window_bits) / 4);
  return tile + levels * (entries * cost::kGpu.tree_step + analysis.terms * cost::kGpu.tree_term_step);
}

/// The devices that hold the operands and leave room for batches. Unasked, one that is tight is not worth the risk.
std::vector<gpu::Accelerator> usable_devices(const Analysis& analysis, const Request& request) {
  std::vector<gpu::Accelerator> devices = request.gpus().found;
  if (request.needs_gpu()) return devices;
  const double wanted = 4 * gpu::resident_bytes(analysis.product) + cost::kLeastGpuWorkspace;
  const size_t limit = request.options().gpu_memory != 0 ? request.options().gpu_memory : ~size_t{0};
  std::erase_if(devices, [&](const auto& device) {
    return static_cast<double>(std::min(device.description.memory, limit)) < wanted ||
           (device.trust && device.trust->failed);
  });
  return devices;
}

std::unique_ptr<IntervalCandidate> alone(const Analysis& analysis, const Request& request, Engine engine,
                                         std::vector<gpu::Accelerator> devices, double start) {
  unsigned lanes = count_lanes(request, devices.size());
  devices.resize(std::min<size_t>(devices.size(), lanes));
  double multiprocessors = 0;
  size_t memory = request.options().gpu_memory != 0 ? request.options().gpu_memory : ~size_t{0};
  for (const gpu::Accelerator& device : devices) {
    multiprocessors += device.description.multiprocessors;
    memory = std::min(memory, device.description.memory);
  }
  const unsigned threads = lanes;
  // Every lane has its own copy of the operands.
  const double room_for =
      static_cast<double>(memory) / (3 * gpu::resident_bytes(analysis.product) + cost::kLeastLaneMemory);
  lanes = static_cast<unsigned>(
      std::min<double>(lanes, std::max(1.0, std::floor(room_for)) * static_cast<double>(devices.size())));

  const double bytes = analysis.terms * static_cast<double>(analysis.product.bytes_per_term());
  const double kernels = kernel_time(analysis, engine) / multiprocessors;
  // Each lane copies its terms out of pinned memory and into the result, and those of a device share its bus.
  const double transfers = std::max(bytes / lanes * cost::kGpu.transferred_byte,
                                    bytes / static_cast<double>(devices.size()) * cost::kBusByte) +
                           gpu::resident_bytes(analysis.product) * cost::kGpu.transferred_byte;
  // With two lanes on a device, the shorter of the two mostly hides behind the longer.
  const double exposed = lanes > devices.size() ? cost::kUnhiddenShare : 1;
  const double time = std::max(kernels, transfers) + exposed * std::min(kernels, transfers);
  const double for_balance = lanes == 1 ? 1 : std::min(4.0 * lanes, analysis.products / cost::kLeastGpuBatch);
  const auto intervals =
      static_cast<size_t>(std::ceil(std::clamp(std::max(bytes / cost::kGpuBlockBytes, for_balance), 1.0, 1e6)));
  Plan plan = plan_for(analysis, engine, threads, intervals);
  plan.device = request.gpu_kind();
  return std::make_unique<IntervalCandidate>(std::move(plan), start + time, std::nullopt,
                                             IntervalCandidate::Offload{std::move(devices), lanes});
}

/// The lanes take their threads from the host's, and take runs of the host's much smaller intervals.
std::unique_ptr<Candidate> shared_with(const IntervalCandidate& trip, const IntervalCandidate& gpu, double start) {
  const double host_rate = (trip.plan.threads - gpu.offload.lanes) / (trip.nanoseconds * trip.plan.threads);
  const double time = start + cost::kSharingOverhead / (host_rate + 1 / (gpu.nanoseconds - start));
  Plan plan = trip.plan;
  plan.engine = gpu.plan.engine;
  plan.device = gpu.plan.device;
  IntervalCandidate::Offload offload = gpu.offload;
  offload.run_length = ceil_div(trip.plan.intervals, gpu.plan.intervals);
  return std::make_unique<IntervalCandidate>(std::move(plan), time, trip.host.value().merge, std::move(offload));
}

}  // namespace

unsigned count_lanes(const Request& request, size_t devices) {
  const Options& options = request.options();
  if (options.engine != Engine::automatic && options.threads != 0) return options.threads;
  const auto overlapping = static_cast<unsigned>(2 * devices);
  return options.threads != 0 ? std::min(options.threads, overlapping) : overlapping;
}

void add_gpu_candidates(const Analysis& analysis, const Request& request, Candidates& candidates) {
  if (std::none_of(kGpuEngines.begin(), kGpuEngines.end(), [&](Engine engine) { return request.allows(engine); }))
    return;
  const bool rounds = !analysis.product.arithmetic().exact;
  // Whether the GPU wins depends on the threads, and the rounding of doubles must not.
  if (rounds && !request.needs_gpu()) return;
  const double start = request.platform().cuda_started() ? cost::kGpuCall : cost::kGpuFirstCall;
  const IntervalCandidate* trip = nullptr;
  for (const auto& candidate : candidates) {
    if (candidate->nanoseconds < start) return;  // without waking the driver
    const auto* other = dynamic_cast<const IntervalCandidate*>(candidate.get());
    if (other != nullptr && (trip == nullptr || other->nanoseconds < trip->nanoseconds)) trip = other;
  }
  const std::vector<gpu::Accelerator> devices = usable_devices(analysis, request);
  for (const Engine engine : kGpuEngines) {
    // `reduce_by_key` adds doubles in an order that depends on when its blocks run.
    if (devices.empty() || !request.allows(engine) ||
        (rounds && engine == Engine::gpu_sort && request.engine() != engine))
      continue;
    auto gpu = alone(analysis, request, engine, devices, start);
    auto both = trip != nullptr && trip->plan.threads > gpu->offload.lanes ? shared_with(*trip, *gpu, start) : nullptr;
    candidates.push_back(std::move(gpu));
    if (both) candidates.push_back(std::move(both));
  }
}

}  // namespace sumset::detail
