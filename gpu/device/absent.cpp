#include "common/base/lifetime.hpp"
#include "gpu/device/devices.hpp"

// What stands in for the parts that this build lacks.
namespace sumset::detail::gpu {

#ifndef SUMSET_HAS_CUDA
const Devices& cuda_devices() {
  static const Immortal none(Devices{{}, "this build has no CUDA code; install the CUDA toolkit and build again"});
  return *none;
}

bool cuda_started() { return false; }
CudaVersions cuda_versions() { return {0, 0}; }
#endif

#ifndef SUMSET_HAS_EMULATION
Devices emulated_devices(Emulation /*emulation*/) {
  return {{}, "this build cannot emulate a GPU, which needs the CUDA toolkit's headers; install it and build again"};
}
Devices multicore_devices() { return emulated_devices(); }
#endif

}  // namespace sumset::detail::gpu
