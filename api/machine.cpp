#include <sumset/machine.hpp>

#include "common/base/guard.hpp"
#include "common/base/isa.hpp"
#include "common/base/limits.hpp"
#include "common/base/messages.hpp"
#include "dispatch/analysis/platform.hpp"

namespace sumset {
using namespace detail;
namespace {

std::string cuda_version_name(int version) {
  return version != 0 ? fmt::format("{}.{}", version / 1000, version % 1000 / 10) : "";
}

}  // namespace

Machine machine() {
  return guarded([] {
    const Topology topology = current_topology();
    const gpu::Devices& cuda = gpu::cuda_devices();
    Machine found{.cores = available_cores(),
                  .memory = machine_memory(),
                  .instruction_set = std::string(to_string(active_isa())),
                  .physical_cores = topology.physical_cores(),
                  .numa_nodes = topology.numa_nodes(),
                  .gpu_absence = cuda.found.empty() ? cuda.absence : "",
                  .can_emulate_gpu = !gpu::emulated_devices().found.empty(),
                  .cuda_driver = cuda_version_name(gpu::cuda_versions().driver),
                  .cuda_runtime = cuda_version_name(gpu::cuda_versions().runtime)};
    for (const Chiplet& chiplet : topology.chiplets)
      found.chiplets.push_back(static_cast<unsigned>(chiplet.cpus.size()));
    return found;
  });
}

std::vector<GpuDevice> gpu_devices() {
  return guarded([] {
    std::vector<GpuDevice> devices;
    for (const gpu::Accelerator& device : gpu::cuda_devices().found)
      devices.emplace_back(device->description()).failure = device->failure();
    return devices;
  });
}

void release_gpu_memory() {
  if (!gpu::cuda_started()) return;
  guarded([] {
    for (const gpu::Accelerator& device : gpu::cuda_devices().found) device->release_memory();
  });
}

std::string_view version() noexcept { return SUMSET_VERSION; }

}  // namespace sumset
