#pragma once

#include <sumset/array.hpp>

#include "dispatch/analysis/platform.hpp"

// Where the same work is done for many points or jets.
namespace sumset::detail {

struct BulkWork {
  double members;
  // The rest is for each member.
  double host_nanoseconds;  // on one thread
  /// The steps of a device's kernel, each of which takes a multiprocessor `step_cost`.
  double steps;
  double GpuCosts::*step_cost;
  double uploaded_bytes;
  double downloaded_bytes;
  /// What has to stay on the device. Work that can go in parts needs none.
  double resident_bytes = 0;
  /// For all members together.
  double calls = 1;
};

/// Up to `most` devices that should share the work, or none if the host is expected to be faster. It does not wake the
/// driver for work that could not repay that.
std::vector<gpu::Accelerator> gpus_for(const BulkWork& work, size_t most, const Execution& execution);

/// The device that a user's array lies on, once the array is ready to be read; null for the host. Throws InputError if
/// there is no such device, or the execution forbids it.
gpu::Accelerator gpu_holding(const Array<const double>& array, const Execution& execution);

/// Kernels never write to a user's array.
inline gpu::Strided strided(const Array<const double>& array) {
  return {const_cast<double*>(array.data), array.row_step, array.column_step};
}

/// Memory for a result or a batch, on a device or with none on the host. Throws ResourceError beyond the limits.
std::shared_ptr<void> lasting_memory(double bytes, const gpu::Accelerator& device, const Execution& execution,
                                     const char* what);

/// Such memory as an array for the user.
template <class T>
Array<T> array_in(const std::shared_ptr<void>& memory, size_t rows, size_t columns, const gpu::Accelerator& device) {
  Array<T> array{.data = static_cast<T*>(memory.get()), .rows = rows, .columns = columns, .owner = memory};
  if (device) {
    array.device = device->kind();
    array.ordinal = device->ordinal();
    array.owner = device->hand_over(memory);
  }
  return array;
}

}  // namespace sumset::detail
