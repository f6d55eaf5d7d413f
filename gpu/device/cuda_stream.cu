#include <cuda_runtime.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/iterator/transform_iterator.h>
#include <unistd.h>

#include <atomic>
#include <cub/device/device_radix_sort.cuh>
#include <cub/device/device_reduce.cuh>
#include <cub/device/device_scan.cuh>
#include <cub/device/device_select.cuh>

#include "common/base/lifetime.hpp"
#include "gpu/device/devices.hpp"
#include "gpu/kernels/items.cuh"
#include "gpu/kernels/merge_windows.cuh"

// The only code that nvcc alone sees.
namespace sumset::detail::gpu {
namespace on_device {

constexpr unsigned kItemThreads = 256;
constexpr u64 kMaxBlocks = 1 << 20;

struct Block {
  __device__ u32 number() const { return blockIdx.x; }
  __device__ u32 thread() const { return threadIdx.x; }
  __device__ u32 size() const { return blockDim.x; }
  __device__ void sync() const { __syncthreads(); }
};

// Asking for four blocks at a time keeps the compiler from spilling registers to fit more.
template <class Kernel>
__global__ void __launch_bounds__(kItemThreads, 4) run_items(const __grid_constant__ Kernel kernel) {
  const u64 step = u64{gridDim.x} * blockDim.x;
  for (u64 item = u64{blockIdx.x} * blockDim.x + threadIdx.x; item < kernel.count; item += step) run(kernel, item);
}

template <class Kernel>
__global__ void __launch_bounds__(Kernel::kThreads, 2) run_blocks(const __grid_constant__ Kernel kernel) {
  __shared__ Shared<Kernel> shared;
  for (u64 item = blockIdx.x; item < kernel.count; item += gridDim.x) run(kernel, item, Block(), shared);
}

}  // namespace on_device

namespace {

namespace cub = CUB_NS_QUALIFIER;
namespace thrust = THRUST_NS_QUALIFIER;

std::atomic<bool> started = false;
std::atomic<pid_t> owner = 0;  // the process that first asked the driver

void check(cudaError_t status, const char* step) {
  if (status == cudaSuccess) return;
  (void)cudaGetLastError();  // or the next call would report it again
  throw DeviceError(std::string("CUDA failed to ") + step + ": " + cudaGetErrorString(status));
}

/// Runs one of CUB's algorithms, which first has to be asked how much scratch space it needs.
template <class Algorithm>
void with_scratch(Arena& scratch, const char* step, Algorithm algorithm) {
  const Arena::Scope scope(scratch);
  size_t bytes = 0;
  check(algorithm(nullptr, bytes), step);
  check(algorithm(scratch.take<char>(bytes + 1), bytes), step);
}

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

  [[nodiscard]] bool is_cuda() const override { return true; }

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
    if (std::exchange(busy_, false)) (void)cudaStreamSynchronize(stream_);
    (void)(kind == Memory::device ? cudaFree(memory) : cudaFreeHost(memory));
  }

  void copy(void* to, const void* from, size_t bytes) override {
    check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDefault, queue()), "copy");
  }

  void wait() override {
    if (std::exchange(busy_, false)) check(cudaStreamSynchronize(stream_), "finish its work");
  }

  void launch(const Launch& launch) override {
    std::visit([&](const auto& kernel) { start(kernel); }, launch);
    check(cudaGetLastError(), "launch a kernel");
  }

  u32* sort(u64* keys, u32* values, u32* spare_values, size_t count, unsigned bits, Arena& scratch) override {
    const Arena::Scope scope(scratch);
    cub::DoubleBuffer<u64> both_keys(keys, scratch.take<u64>(count));
    cub::DoubleBuffer<u32> both_values(values, spare_values);
    with_scratch(scratch, "sort", [&](void* storage, size_t& bytes) {
      return cub::DeviceRadixSort::SortPairs(storage, bytes, both_keys, both_values, static_cast<u32>(count), 0,
                                             static_cast<int>(bits), queue());
    });
    return both_values.Current();
  }

  void scan(u64* values, size_t count, Arena& scratch) override {
    with_scratch(scratch, "scan", [&](void* storage, size_t& bytes) {
      return cub::DeviceScan::ExclusiveSum(storage, bytes, values, static_cast<u32>(count), queue());
    });
  }

  void select(const u8* flags, size_t count, u32* chosen, u32* chosen_count, Arena& scratch) override {
    with_scratch(scratch, "select", [&](void* storage, size_t& bytes) {
      return cub::DeviceSelect::Flagged(storage, bytes, thrust::counting_iterator<u32>(0), flags, chosen, chosen_count,
                                        static_cast<int>(count), queue());
    });
  }

  void reduce_by_key(const Runs& runs, Arena& scratch) override {
    const auto keys =
        thrust::make_transform_iterator(thrust::counting_iterator<u32>(0), on_device::ToRunKey{runs.firsts});

    with_scratch(scratch, "add like terms", [&](void* storage, size_t& bytes) {
      return cub::DeviceReduce::ReduceByKey(
          storage, bytes, keys, runs.members, thrust::make_transform_iterator(runs.limbs, on_device::ToLimbSum()),
          runs.sums, runs.total, on_device::AddLimbSums{runs.format}, static_cast<u32>(runs.count), queue());
    });
  }

 private:
  cudaStream_t queue() {
    busy_ = true;
    return stream_;
  }

  template <class Kernel>
  void start(const Kernel& kernel) {
    if (kernel.count == 0) return;
    if constexpr (BlockKernel<Kernel>) {
      on_device::run_blocks<<<kernel.blocks, Kernel::kThreads, 0, queue()>>>(kernel);
    } else {
      const auto blocks =
          static_cast<unsigned>(std::min(ceil_div(kernel.count, on_device::kItemThreads), on_device::kMaxBlocks));
      on_device::run_items<<<blocks, on_device::kItemThreads, 0, queue()>>>(kernel);
    }
  }

  bool busy_ = false;  // whether there is work that nobody has waited for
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
           [index] { return std::make_unique<CudaStream>(index); },
           std::make_shared<Trust>()});
    }
  } catch (const DeviceError& error) {
    devices = {{}, error.what()};
  }
  return devices;
}

}  // namespace

const Devices& cuda_devices() {
  pid_t nobody = 0;
  if (!owner.compare_exchange_strong(nobody, getpid()) && nobody != getpid()) {
    static const Immortal none(
        Devices{{}, "CUDA was started before this process was forked, and cannot be used in it"});
    return *none;
  }
  static const Immortal<Devices> devices(find_devices());
  return *devices;
}

bool cuda_started() { return started; }

}  // namespace sumset::detail::gpu
