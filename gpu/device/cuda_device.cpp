#include "gpu/device/cuda_device.hpp"

#include <unistd.h>

#include <future>

#include "common/base/lifetime.hpp"
#include "gpu/device/devices.hpp"

namespace sumset::detail::gpu {
namespace {

// A buffer of the ring should take the bus far longer than waking the threads that empty it.
constexpr size_t kCudaBufferBytes = size_t{16} << 20;

std::atomic<bool> any_started = false;
std::atomic<bool> exiting = false;
std::atomic<pid_t> owner = 0;  // the process that first asked the driver

/// Exit handlers run in reverse order, so one that is registered after a call of CUDA runs before CUDA's own.
void hide_devices_at_exit() {
  (void)std::atexit([] { exiting = true; });
}

/// The driver is loaded by the runtime and not linked, so that programs start without it.
template <class Function>
void find_in_driver(const char* name, Function*& function) {
  void* address = nullptr;
#if CUDART_VERSION >= 12050
  const cudaError_t status = cudaGetDriverEntryPointByVersion(name, &address, 12000, cudaEnableDefault, nullptr);
#else
  const cudaError_t status = cudaGetDriverEntryPoint(name, &address, cudaEnableDefault, nullptr);
#endif
  check_cuda(status == cudaSuccess && address == nullptr ? cudaErrorSymbolNotFound : status, "look into its driver");
  function = reinterpret_cast<Function*>(address);
}

Accelerator make_context(int index, const cudaDeviceProp& properties, int capability) {
  const auto device = std::make_shared<CudaDevice>(index, properties);
  const auto open = [device] {
    device->start();
    return open_cuda_stream(*device);
  };
  return std::make_shared<Context>(
      GpuDevice{.name = properties.name,
                .memory = properties.totalGlobalMem,
                .multiprocessors = static_cast<unsigned>(properties.multiProcessorCount),
                .has_machine_code = has_machine_code(capability)},
      Context::Setup{open, kCudaBufferBytes, true, Device::cuda, index, device->shared_bytes()});
}

Devices find_devices() {
  constexpr int kOldest = 75;
  Devices devices{{}, "CUDA finds no device of compute capability 7.5 or later"};
  try {
    int count = 0;
    const cudaError_t status = cudaGetDeviceCount(&count);
    // The runtime would say that the driver is too old.
    if (status != cudaSuccess && cuda_versions().driver == 0) return {{}, "no CUDA driver is installed"};
    check_cuda(status, "find a device");
    hide_devices_at_exit();
    for (int index = 0; index < count; ++index) {
      cudaDeviceProp properties{};
      check_cuda(cudaGetDeviceProperties(&properties, index), "describe a device");
      const int capability = properties.major * 10 + properties.minor;
      if (capability >= kOldest) devices.found.push_back(make_context(index, properties, capability));
    }
  } catch (const DeviceError& error) {
    devices = {{}, error.what()};
  }
  return devices;
}

}  // namespace

void check_cuda(cudaError_t status, const char* step) {
  if (status == cudaSuccess) return;
  (void)cudaGetLastError();  // or the next call would report it again
  if (status == cudaErrorMemoryAllocation) throw DeviceFull(std::string("out of GPU memory: CUDA could not ") + step);
  throw DeviceError(std::string("CUDA failed to ") + step + ": " + cudaGetErrorString(status));
}

// If either call fails, so does the call of the runtime that follows it, which reports the cause.
CudaDevice::Current::Current(const CudaDevice& device) noexcept : device_(device) {
  (void)device.get_context_(&previous_);
  if (previous_ != device.context_) (void)device.set_context_(device.context_);
}

CudaDevice::Current::~Current() {
  if (previous_ != device_.context_) (void)device_.set_context_(previous_);
}

// A new thread selects the device, so that the caller's own current device never changes.
void CudaDevice::start() {
  const std::lock_guard lock(starting_);
  if (context_ != nullptr) return;
  any_started = true;
  try {
    std::async(std::launch::async, [this] { start_on_this_thread(); }).get();
  } catch (const std::system_error& error) {
    throw ResourceError(std::string("cannot start a thread for the GPU: ") + error.what());
  }
}

void CudaDevice::start_on_this_thread() {
  check_cuda(cudaSetDevice(index_), "start a device");
  hide_devices_at_exit();
  find_in_driver("cuCtxGetCurrent", get_context_);
  find_in_driver("cuCtxSetCurrent", set_context_);
  if (has_pools_) {
    cudaMemPoolProps properties{};
    properties.allocType = cudaMemAllocationTypePinned;
    properties.location = {cudaMemLocationTypeDevice, index_};
    check_cuda(cudaMemPoolCreate(&pool_, &properties), "create a memory pool");
    // The pool keeps up to this much between calls. The driver takes even that back when another library of this
    // process runs short.
    u64 kept = total_memory_ / 8;
    check_cuda(cudaMemPoolSetAttribute(pool_, cudaMemPoolAttrReleaseThreshold, &kept), "set up a memory pool");
  }
  if (get_context_(&context_) != 0 || context_ == nullptr) throw DeviceError("CUDA failed to name its context");
}

const Devices& cuda_devices() {
  pid_t nobody = 0;
  if (!owner.compare_exchange_strong(nobody, getpid()) && nobody != getpid()) {
    static const Immortal none(
        Devices{{}, "CUDA was started before this process was forked, and cannot be used in it"});
    return *none;
  }
  if (exiting) {
    static const Immortal none(Devices{{}, "the process is exiting, and CUDA cannot be used any more"});
    return *none;
  }
  static const Immortal<Devices> devices(find_devices());
  return *devices;
}

bool cuda_started() { return any_started; }

CudaVersions cuda_versions() {
  static const CudaVersions versions = [] {
    int driver = 0;
    (void)cudaDriverGetVersion(&driver);
    return CudaVersions{driver, CUDART_VERSION};
  }();
  return versions;
}

}  // namespace sumset::detail::gpu
