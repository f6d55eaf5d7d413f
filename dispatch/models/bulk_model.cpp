#include "dispatch/models/bulk_model.hpp"

#include "common/base/buffer.hpp"
#include "common/base/limits.hpp"
#include "common/base/messages.hpp"
#include "dispatch/models/gpu_model.hpp"

namespace sumset::detail {
namespace {

/// With fewer members a multiprocessor is no faster, because each step waits for the one before.
constexpr double kMembersToFill = 256;

double time_on(std::span<const gpu::Accelerator> devices, const BulkWork& work, const GpuCosts& costs,
               unsigned threads) {
  double multiprocessors = 0;
  double start = 0;
  for (const gpu::Accelerator& device : devices) {
    multiprocessors += device->description().multiprocessors;
    start = std::max(start, start_time(*device, costs));
  }
  const double for_download = costs.downloaded_byte + costs.memory_byte + costs.copied_byte / threads;
  const double transfers =
      work.members * (work.uploaded_bytes * costs.uploaded_byte + work.downloaded_bytes * for_download);
  const double members_in_turn =
      std::max(work.members / multiprocessors, work.step_cost == &GpuCosts::map_step ? kMembersToFill : 1);
  return start + work.calls * costs.call + transfers + members_in_turn * work.steps * costs.*work.step_cost;
}

}  // namespace

std::vector<gpu::Accelerator> gpus_for(const BulkWork& work, size_t most, const Execution& execution) {
  if (!execution.allows_gpu()) return {};
  const Platform& platform = platform_of(execution);
  const GpuCosts costs = platform.gpu_costs();
  const double alone = work.members * work.host_nanoseconds;
  const unsigned threads = execution.worthwhile_threads(alone);
  const bool is_free = !execution.needs_gpu();
  double least = is_free ? alone / threads : HUGE_VAL;
  if (least < work.calls * costs.call + (platform.cuda_started() ? 0 : costs.start)) return {};

  std::vector<gpu::Accelerator> devices = working_gpus(execution);
  std::stable_partition(devices.begin(), devices.end(), std::mem_fn(&gpu::Context::started));
  std::erase_if(devices, [&](const gpu::Accelerator& device) {
    const size_t limit = execution.gpu_memory() != 0 ? execution.gpu_memory() : device->description().memory;
    return is_free && work.members * work.resident_bytes > static_cast<double>(limit);
  });
  size_t best = 0;
  for (size_t count = 1; count <= std::min(most, devices.size()); ++count) {
    const double time = time_on({devices.data(), count}, work, costs, threads);
    if (time >= least) continue;
    least = time;
    best = count;
  }
  // One who insists on GPUs gets them all, as for a product.
  devices.resize(is_free ? best : std::min(most, devices.size()));
  return devices;
}

gpu::Accelerator gpu_holding(const Array<const double>& array, const Execution& execution) {
  const bool is_empty = array.rows == 0 || array.columns == 0;
  if (array.data == nullptr && !is_empty) throw InputError("the array has no address");
  if (array.device == Device::cpu) return nullptr;
  if (!execution.allows_gpu()) throw InputError("the array lies on a GPU, but the options allow none");
  const Platform& platform = platform_of(execution);
  const gpu::Devices devices = array.device == Device::emulated ? platform.emulated() : platform.cuda();
  if (devices.found.empty()) fail<InputError>("the array is said to lie on a GPU, but {}", devices.absence);
  const auto found = std::ranges::find(devices.found, array.ordinal, &gpu::Context::ordinal);
  if (found == devices.found.end()) fail<InputError>("the array lies on GPU {}, which cannot be used", array.ordinal);
  if (const auto only = execution.gpu_device(); only && devices.found[*only % devices.found.size()] != *found)
    fail<InputError>("the array lies on GPU {}, but `gpu_device` names another", array.ordinal);
  if (!is_empty) (*found)->admit(array.data, &array(array.rows - 1, array.columns - 1), array.stream);
  return *found;
}

std::shared_ptr<void> lasting_memory(double bytes, const gpu::Accelerator& device, const Execution& execution,
                                     const char* what) {
  if (!device) {
    require_memory(bytes, execution.memory(), what);
    const auto buffer = std::make_shared<Buffer<char>>(std::max<size_t>(static_cast<size_t>(bytes), 1));
    return {buffer, buffer->data()};
  }
  try {
    return device->keep(static_cast<size_t>(std::min(bytes, 0x1p62)), execution.gpu_memory());
  } catch (const gpu::DeviceFull& full) {
    fail<ResourceError>("{} needs {} on the GPU, and does not fit; {}", what, format_bytes(bytes), full.what());
  }
}

}  // namespace sumset::detail
