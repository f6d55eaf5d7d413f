#pragma once

#include "gpu/device/context.hpp"

namespace sumset::detail::gpu {

/// No hardware has confirmed this code. So before a process first uses an engine on a device, that multiplies a small
/// input, which is compared with the host's result. Throws DeviceError if it differs.
void require_self_test(Context& device, Merge merge, GpuReport* report);

}  // namespace sumset::detail::gpu
