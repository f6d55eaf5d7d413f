#pragma once

#include "gpu/device/context.hpp"

namespace sumset::detail::gpu {

using Accelerator = std::shared_ptr<Context>;

/// The devices of one kind, or why there are none.
struct Devices {
  std::vector<Accelerator> found;
  std::string absence;
};

/// The first call asks the driver, which can take a while, but starts no device. CUDA survives neither a fork nor the
/// end of `main`, so after that call a child has no devices, and nor has a process that is exiting.
const Devices& cuda_devices();
/// Whether this process has tried to start a device. If not, none holds memory and none has failed.
bool cuda_started();

/// As CUDA numbers them, such as 13000 for 13.0; zero for what is not there.
struct CudaVersions {
  int driver;
  int runtime;
};
CudaVersions cuda_versions();

/// How the kernels' source runs on the host.
struct Emulation {
  /// The concurrent threads of a block; zero for as many as on a device.
  unsigned block_threads = 4;
  /// The blocks that run side by side, from barrier to barrier. With one, blocks finish in order, which those of a
  /// device do not.
  unsigned interleaved_blocks = 1;
  /// Whether fresh memory is filled with garbage, and neighbouring items go to different threads. Both cost time.
  bool looks_for_faults = true;
};

/// Each call makes a new context, so that a fork finds no lock held.
Devices emulated_devices(Emulation emulation = {});
/// The host's cores in the place of a GPU, for `Engine::multicore_sort`.
Devices multicore_devices();

}  // namespace sumset::detail::gpu
