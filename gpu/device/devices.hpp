#pragma once

#include <atomic>
#include <functional>
#include <sumset/machine.hpp>
#include <vector>

#include "gpu/device/stream.hpp"

namespace sumset::detail::gpu {

/// What this process has learnt of a device; see `require_trust`.
struct Trust {
  std::atomic<unsigned> passed = 0;  // a bit for each engine
  std::atomic<bool> failed = false;
};

/// A device, and the way to work on it.
struct Accelerator {
  GpuDevice description;
  /// Called on the thread that will use the stream.
  std::function<std::unique_ptr<Stream>()> open;
  /// Null for one that needs no test.
  std::shared_ptr<Trust> trust{};
};

/// The devices of one kind, or why there are none.
struct Devices {
  std::vector<Accelerator> found;
  std::string absence;
};

/// The first call asks the driver, which can take a while. CUDA does not survive a fork, so a child of the process that
/// made that call has none.
const Devices& cuda_devices();
/// Whether this process has already paid for starting CUDA on a device.
bool cuda_started();

/// Runs the kernels' source on the host. A block is `block_threads` concurrent threads, or with zero as many as on a
/// device.
Devices emulated_devices(unsigned block_threads = 4);

}  // namespace sumset::detail::gpu
