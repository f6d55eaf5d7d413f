#pragma once

#include <functional>

#include "common/execution/execution.hpp"
#include "common/execution/placement.hpp"
#include "dispatch/analysis/gpu_costs.hpp"
#include "gpu/device/devices.hpp"

namespace sumset::detail {

/// The hardware that a plan is made for. Finding it out takes time, so the planner asks only when the answer matters.
/// Tests describe machines that are not there.
struct Platform {
  /// Zero stands for those that the process may use.
  unsigned cores = 0;
  std::function<Topology()> topology = current_topology;
  std::function<gpu::Devices()> cuda = gpu::cuda_devices;
  std::function<bool()> cuda_started = gpu::cuda_started;
  std::function<gpu::Devices()> emulated = [] { return gpu::emulated_devices(); };
  std::function<gpu::Devices()> multicore = gpu::multicore_devices;
  std::function<GpuCosts()> gpu_costs = detail::gpu_costs;
};

const Platform& platform_of(const Execution& execution);

/// For threads that each take intervals of their own, and that together will take about so long.
Placement place_team(unsigned threads, double nanoseconds, const Execution& execution);

gpu::Devices gpus_of(const Execution& execution);
/// Those that have not failed. Throws DeviceError if there is none, and one is needed.
std::vector<gpu::Accelerator> working_gpus(const Execution& execution);
/// For an execution that needs a GPU. Throws ResourceError if there is none, and InputError if its engine is the
/// host's.
void require_gpu(const Execution& execution);

}  // namespace sumset::detail
