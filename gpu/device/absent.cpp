#include "common/base/lifetime.hpp"
#include "common/base/limits.hpp"
#include "gpu/device/devices.hpp"

// What stands in for the parts that this build lacks.
extern "C" __attribute__((weak, visibility("default"))) void ptxsim_carve(void* piece, std::size_t bytes);

namespace sumset::detail::gpu {

void Arena::announce(void* piece, size_t bytes) {
  if (ptxsim_carve != nullptr && bytes != 0) ptxsim_carve(piece, bytes);
}

DeviceFull::DeviceFull(size_t bytes)
    : DeviceError("out of GPU memory: " + format_bytes(static_cast<double>(bytes)) + " more were needed"),
      missing_(bytes) {}

#ifndef SUMSET_HAS_CUDA
const Devices& cuda_devices() {
  static const Immortal none(Devices{{}, "this build has no CUDA code; install the CUDA toolkit and build again"});
  return *none;
}

bool cuda_started() { return false; }
#endif

#ifndef SUMSET_HAS_EMULATION
Devices emulated_devices(unsigned /*block_threads*/) {
  return {{}, "this build cannot emulate a GPU, which needs the CUDA toolkit's headers; install it and build again"};
}
#endif

}  // namespace sumset::detail::gpu
