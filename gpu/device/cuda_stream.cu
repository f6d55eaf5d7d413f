#include <cuda_runtime.h>
#include <thrust/execution_policy.h>
#include <thrust/system_error.h>

#include <atomic>
#include <cub/device/device_radix_sort.cuh>

#include "common/base/lifetime.hpp"
#include "gpu/device/devices.hpp"
#include "gpu/kernels/algorithms.cuh"
#include "gpu/kernels/merge_interval.cuh"

// The only code that nvcc alone sees.
namespace sumset::detail::gpu {
namespace on_device {

constexpr unsigned kItemThreads = 256;
constexpr u64 kMaxBlocks = 1 << 20;

struct Block {
  __device__ u32 thread() const { return threadIdx.x; }
  __device__ u32 size() const { return blockDim.x; }
  __device__ void sync() const { __syncthreads(); }
};

template <class Kernel>
__global__ void __launch_bounds__(kItemThreads) run_items(const __grid_constant__ Kernel kernel) {
  const u64 step = u64{gridDim.x} * blockDim.x;
  for (u64 item = u64{blockIdx.x} * blockDim.x + threadIdx.x; item < kernel.count; item += step) run(kernel, item);
}

template <class Kernel>
__global__ void __launch_bounds__(Kernel::kThreads, 1) run_blocks(const __grid_constant__ Kernel kernel) {
  __shared__ Shared<Kernel> shared;
  for (u64 item = blockIdx.x; item < kernel.count; item += gridDim.x) run(kernel, item, Block(), shared);
}

}  // namespace on_device

namespace {

namespace cub = CUB_NS_QUALIFIER;
namespace thrust = THRUST_NS_QUALIFIER;

std::atomic<bool> started = false;

void check(cudaError_t status, const char* step) {
  if (status == cudaSuccess) return;
  (void)cudaGetLastError();  // or the next call would report it again
  throw DeviceError(std::string("CUDA failed to ") + step + ": " + cudaGetErrorString(status));
}

/// Gives Thrust its scratch space from an arena.
struct ArenaAllocator {
  using value_type = char;
  char* allocate(std::ptrdiff_t bytes) { return arena.take<char>(bytes); }
  void deallocate(char*, size_t) {}
  Arena& arena;
};

class CudaStream final : public Stream {
 public:
  explicit CudaStream(int device) {
    check(cudaGetDevice(&previous_device_), "find the current device");
    check(cudaSetDevice(device), "select a device");
    const cudaError_t status = cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking);
    if (status != cudaSuccess) (void)cudaSetDevice(previous_device_);
    check(status, "create a stream");
    started = true;
  }
  // A failure while cleaning up follows one that has been reported already.
  ~CudaStream() override {
    (void)cudaStreamDestroy(stream_);
    (void)cudaSetDevice(previous_device_);
  }

  size_t free_memory() override {
    size_t free = 0;
    size_t total = 0;
    check(cudaMemGetInfo(&free, &total), "measure the free memory");
    return free;
  }

  void* allocate(Memory kind, size_t bytes) override {
    void* memory = nullptr;
    const cudaError_t status = kind == Memory::device ? cudaMalloc(&memory, bytes) : cudaMallocHost(&memory, bytes);
    if (status == cudaErrorMemoryAllocation) {
      (void)cudaGetLastError();
      throw DeviceFull(bytes);
    }
    check(status, "allocate memory");
    return memory;
  }

  void release(Memory kind, void* memory) noexcept override {
    (void)cudaStreamSynchronize(stream_);
    (void)(kind == Memory::device ? cudaFree(memory) : cudaFreeHost(memory));
  }

  void copy(void* to, const void* from, size_t bytes) override {
    check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDefault, stream_), "copy");
  }

  void wait() override { check(cudaStreamSynchronize(stream_), "finish its work"); }

  void launch(const Launch& launch) override {
    std::visit([&](const auto& kernel) { start(kernel); }, launch);
    check(cudaGetLastError(), "launch a kernel");
  }

  u32* sort(u64* keys, u32* values, u32* spare_values, size_t count, unsigned bits, Arena& scratch) override {
    const Arena::Scope scope(scratch);
    cub::DoubleBuffer<u64> both_keys(keys, scratch.take<u64>(count));
    cub::DoubleBuffer<u32> both_values(values, spare_values);
    size_t bytes = 0;
    const auto sort_with = [&](void* storage) {
      check(cub::DeviceRadixSort::SortPairs(storage, bytes, both_keys, both_values, static_cast<u32>(count), 0,
                                            static_cast<int>(bits), stream_),
            "sort");
    };
    sort_with(nullptr);  // only asks for the size
    sort_with(scratch.take<char>(bytes + 1));
    return both_values.Current();
  }

  void scan(u64* values, size_t count, Arena& scratch) override {
    with_thrust(scratch, [&](const auto& policy) { on_device::scan(policy, values, count); });
  }

  size_t select(const u8* flags, size_t count, u32* chosen, Arena& scratch) override {
    with_thrust(scratch, [&](const auto& policy) { count = on_device::select(policy, flags, count, chosen); });
    return count;
  }

  size_t reduce_by_key(const Runs& runs, Arena& scratch) override {
    size_t count = 0;
    with_thrust(scratch, [&](const auto& policy) { count = on_device::reduce_by_key(policy, runs); });
    return count;
  }

 private:
  template <class Kernel>
  void start(const Kernel& kernel) {
    if (kernel.count == 0) return;
    const auto grid = [](u64 blocks) { return static_cast<unsigned>(std::min(blocks, on_device::kMaxBlocks)); };
    if constexpr (BlockKernel<Kernel>) {
      on_device::run_blocks<<<grid(kernel.count), Kernel::kThreads, 0, stream_>>>(kernel);
    } else {
      on_device::
          run_items<<<grid(ceil_div(kernel.count, on_device::kItemThreads)), on_device::kItemThreads, 0, stream_>>>(
              kernel);
    }
  }

  template <class Body>
  void with_thrust(Arena& scratch, Body body) {
    const Arena::Scope scope(scratch);
    ArenaAllocator allocator{scratch};
    try {
      body(thrust::cuda::par(allocator).on(stream_));
    } catch (const thrust::system_error& error) {
      throw DeviceError(std::string("CUDA failed in Thrust: ") + error.what());
    }
  }

  int previous_device_ = 0;
  cudaStream_t stream_ = nullptr;
};

Devices find_devices() {
  constexpr int kOldest = 75;
  Devices devices{{}, "CUDA finds no device of compute capability 7.5 or later"};
  try {
    int count = 0;
    check(cudaGetDeviceCount(&count), "find a driver and a device");
    for (int index = 0; index < count; ++index) {
      cudaDeviceProp properties{};
      check(cudaGetDeviceProperties(&properties, index), "describe a device");
      if (properties.major * 10 + properties.minor < kOldest) continue;
      devices.found.push_back(
          {{properties.name, properties.totalGlobalMem, static_cast<unsigned>(properties.multiProcessorCount)},
           [index] { return std::make_unique<CudaStream>(index); }});
    }
  } catch (const DeviceError& error) {
    devices = {{}, error.what()};
  }
  return devices;
}

}  // namespace

const Devices& cuda_devices() {
  static const Immortal<Devices> devices(find_devices());
  return *devices;
}

bool cuda_started() { return started; }

}  // namespace sumset::detail::gpu
