#pragma once

#include <cuda_runtime_api.h>

#include <mutex>

#include "gpu/device/stream.hpp"

namespace sumset::detail::gpu {

/// Throws DeviceError, or DeviceFull, unless the status is a success.
void check_cuda(cudaError_t status, const char* step);

/// One device's primary context, which torch and CuPy use too, and a pool of its memory that is ours alone.
class CudaDevice {
 public:
  /// While it lives, this thread's CUDA calls go to the device. Afterwards the thread has the context that it had
  /// before, or none. `cudaSetDevice` could not restore that: it would start device 0 for a thread that had none.
  class Current {
   public:
    explicit Current(const CudaDevice& device) noexcept;
    Current(const Current&) = delete;
    Current& operator=(const Current&) = delete;
    ~Current();

   private:
    const CudaDevice& device_;
    void* previous_ = nullptr;
  };

  CudaDevice(int index, const cudaDeviceProp& properties)
      : index_(index),
        total_memory_(properties.totalGlobalMem),
        shared_bytes_(properties.sharedMemPerBlockOptin - kFixedSharedBytes),
        has_pools_(properties.memoryPoolsSupported != 0) {}

  /// Comes before any other use. Only the first call that succeeds does anything.
  void start();
  /// Null if the device has no pools, as some virtual ones do not.
  [[nodiscard]] cudaMemPool_t pool() const { return pool_; }
  [[nodiscard]] int index() const { return index_; }
  /// The most shared memory that a launch may ask for.
  [[nodiscard]] size_t shared_bytes() const { return shared_bytes_; }

 private:
  static constexpr size_t kFixedSharedBytes = 64;  // for the `Shared` of such a kernel

  void start_on_this_thread();

  int index_;
  size_t total_memory_;
  size_t shared_bytes_;
  bool has_pools_;
  std::mutex starting_;
  void* context_ = nullptr;
  int (*get_context_)(void**) = nullptr;
  int (*set_context_)(void*) = nullptr;
  cudaMemPool_t pool_ = nullptr;
};

/// The device has been started, and outlives the stream.
std::unique_ptr<Stream> open_cuda_stream(const CudaDevice& device);
/// Whether the build has machine code that runs on this compute capability, such as 90.
bool has_machine_code(int capability);

}  // namespace sumset::detail::gpu
