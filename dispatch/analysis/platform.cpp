#include "dispatch/analysis/platform.hpp"

#include "common/base/lifetime.hpp"
#include "common/base/messages.hpp"

namespace sumset::detail {

const Platform& platform_of(const Execution& execution) {
  static const Immortal this_machine(Platform{});
  const Stage* const stage = execution.stage();
  return stage != nullptr && stage->platform != nullptr ? *stage->platform : *this_machine;
}

gpu::Devices gpus_of(const Execution& execution) {
  const Platform& platform = platform_of(execution);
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
  if (const Engine engine = execution.engine(); engine != Engine::automatic && gpu_merge_of(engine) == Merge::automatic)
    fail<InputError>("a GPU is insisted on, but the engine '{}' runs on the CPU", to_string(engine));
}

}  // namespace sumset::detail
