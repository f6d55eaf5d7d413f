#include "dispatch/analysis/platform.hpp"

#include "common/base/lifetime.hpp"
#include "common/base/messages.hpp"
#include "dispatch/analysis/costs.hpp"

namespace sumset::detail {

const Platform& platform_of(const Execution& execution) {
  static const Immortal this_machine(Platform{});
  const Stage* const stage = execution.stage();
  return stage != nullptr && stage->platform != nullptr ? *stage->platform : *this_machine;
}

Placement place_team(unsigned threads, double nanoseconds, const Execution& execution) {
  // So few threads gain nothing from being kept together, and hwloc takes milliseconds to read the machine.
  constexpr unsigned kFewThreads = 4;
  const Pinning pinning = execution.pinning();
  const bool is_free = pinning == Pinning::automatic;
  if (pinning == Pinning::none || (is_free && (threads <= kFewThreads || nanoseconds < costs().worth_placing)))
    return Placement(threads);
  Topology topology = platform_of(execution).topology();
  auto groups = place_threads(topology, threads);
  // A team that leaves chiplets idle is not pinned, or every such caller would crowd onto the first ones.
  if (is_free && groups.size() < topology.chiplets.size()) return Placement(threads);
  return {std::move(topology), std::move(groups), pinning};
}

gpu::Devices gpus_of(const Execution& execution) {
  const Platform& platform = platform_of(execution);
  if (execution.gpu_kind() == Device::cpu) return platform.multicore();
  gpu::Devices devices = execution.gpu_kind() == Device::emulated ? platform.emulated() : platform.cuda();
  if (const auto only = execution.gpu_device(); only && !devices.found.empty())
    devices.found = {gpu::Accelerator(devices.found[*only % devices.found.size()])};
  return devices;
}

std::vector<gpu::Accelerator> working_gpus(const Execution& execution) {
  const std::vector<gpu::Accelerator> all = gpus_of(execution).found;
  std::vector<gpu::Accelerator> working;
  std::copy_if(all.begin(), all.end(), std::back_inserter(working),
               [](const auto& device) { return device->failure().empty(); });
  if (working.empty() && execution.needs_gpu())
    throw gpu::DeviceError(all.empty() ? "no GPU" : all[0]->describe_failure());
  return working;
}

void require_gpu(const Execution& execution) {
  if (const gpu::Devices devices = gpus_of(execution); devices.found.empty())
    throw ResourceError("no GPU: " + devices.absence);
  if (const Engine engine = execution.engine();
      engine != Engine::automatic &&
      (gpu_merge_of(engine) == Merge::automatic || (execution.gpu_kind() == Device::cpu && execution.insists_on_gpu())))
    fail<InputError>("a GPU is insisted on, but the engine '{}' runs on the CPU", to_string(engine));
}

}  // namespace sumset::detail
