#pragma once

#include <functional>
#include <sumset/machine.hpp>
#include <vector>

#include "gpu/device/stream.hpp"

namespace sumset::detail::gpu {

/// A device, and the way to work on it.
struct Accelerator {
  GpuDevice description;
  /// Called on the thread that will use the stream.
  std::function<std::unique_ptr<Stream>()> open;
};

/// The devices of one kind, or why there are none.
struct Devices {
  std::vector<Accelerator> found;
  std::string absence;
};

/// The first call asks the driver, which can take a while.
const Devices& cuda_devices();
/// Whether this process has already paid for starting CUDA on a device.
bool cuda_started();

/// Runs the kernels' source on the host. A block is `block_threads` concurrent threads, or with zero as many as on a
/// device.
Devices emulated_devices(unsigned block_threads = 4);

}  // namespace sumset::detail::gpu
