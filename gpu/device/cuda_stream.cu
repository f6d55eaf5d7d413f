#include <cuda_runtime.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/iterator/transform_iterator.h>

#include <cub/device/device_radix_sort.cuh>
#include <cub/device/device_reduce.cuh>
#include <cub/device/device_scan.cuh>
#include <cub/device/device_select.cuh>

#include "gpu/device/cuda_device.hpp"
#include "gpu/kernels/batches.cuh"
#include "gpu/kernels/blocks.cuh"
#include "gpu/kernels/items.cuh"
#include "gpu/kernels/maps.cuh"
#include "gpu/kernels/merge_windows.cuh"

// The only code that nvcc alone sees.
namespace sumset::detail::gpu {
namespace on_device {

constexpr unsigned kItemThreads = 256;
constexpr u64 kMaxBlocks = 1 << 20;

// Asking for four blocks at a time keeps the compiler from spilling registers to fit more.
template <class Kernel>
__global__ void __launch_bounds__(kItemThreads, 4) run_items(const __grid_constant__ Kernel kernel) {
  const u64 step = u64{gridDim.x} * blockDim.x;
  for (u64 item = u64{blockIdx.x} * blockDim.x + threadIdx.x; item < kernel.count; item += step) run(kernel, item);
}

}  // namespace on_device

namespace {

namespace cub = CUB_NS_QUALIFIER;
namespace thrust = THRUST_NS_QUALIFIER;

/// Runs one of CUB's algorithms, which first has to be asked how much scratch space it needs.
template <class Algorithm>
void with_scratch(const Borrow& borrow, const char* step, Algorithm algorithm) {
  size_t bytes = 0;
  check_cuda(algorithm(nullptr, bytes), step);
  check_cuda(algorithm(borrow(bytes + 1), bytes), step);
}

// A failure while cleaning up follows one that has been reported already, or is reported by the next wait.
class CudaStream final : public Stream {
 public:
  explicit CudaStream(const CudaDevice& device) : device_(device) {
    const Current current(device_);
    check_cuda(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking), "create a stream");
  }
  ~CudaStream() override {
    const Current current(device_);
    for (const cudaEvent_t event : events_) (void)cudaEventDestroy(event);
    (void)cudaStreamDestroy(stream_);
  }

  MemoryState memory() override {
    const Current current(device_);
    size_t free = 0;
    size_t total = 0;
    check_cuda(cudaMemGetInfo(&free, &total), "measure the free memory");
    const u64 reserved = pool_bytes(cudaMemPoolAttrReservedMemCurrent);
    return {free + reserved - std::min(reserved, pool_bytes(cudaMemPoolAttrUsedMemCurrent)), total};
  }

  void* allocate(Memory kind, size_t bytes) override {
    const Current current(device_);
    void* memory = nullptr;
    const auto attempt = [&] {
      if (kind == Memory::pinned) return cudaMallocHost(&memory, bytes);
      if (device_.pool() == nullptr) return cudaMalloc(&memory, bytes);
      return cudaMallocFromPoolAsync(&memory, bytes, device_.pool(), queue());
    };
    cudaError_t status = attempt();
    if (status == cudaErrorMemoryAllocation) {
      (void)cudaGetLastError();
      wait();  // for what has been freed, but is still in use
      status = attempt();
    }
    check_cuda(status, kind == Memory::pinned ? "pin memory" : "allocate memory");
    return memory;
  }

  void release(Memory kind, void* memory) noexcept override {
    const Current current(device_);
    if (kind == Memory::device && device_.pool() != nullptr) return (void)cudaFreeAsync(memory, queue());
    if (busy_) (void)cudaStreamSynchronize(stream_);
    (void)(kind == Memory::device ? cudaFree(memory) : cudaFreeHost(memory));
  }

  void trim() noexcept override {
    const Current current(device_);
    if (device_.pool() != nullptr) (void)cudaMemPoolTrimTo(device_.pool(), 0);
  }

  void copy(void* to, const void* from, size_t bytes) override {
    const Current current(device_);
    check_cuda(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDefault, queue()), "copy");
  }

  void wait() override {
    const Current current(device_);
    if (std::exchange(busy_, false)) check_cuda(cudaStreamSynchronize(stream_), "finish its work");
  }

  void wait_for_program(std::optional<void*> stream) override {
    const Current current(device_);
    check_cuda(stream ? cudaStreamSynchronize(static_cast<cudaStream_t>(*stream)) : cudaDeviceSynchronize(),
               "finish the program's own work");
  }

  bool reaches(const void* address) override {
    const Current current(device_);
    cudaPointerAttributes found{};
    if (cudaPointerGetAttributes(&found, address) != cudaSuccess) (void)cudaGetLastError();
    return found.type == cudaMemoryTypeManaged ||
           (found.type == cudaMemoryTypeDevice && found.device == device_.index());
  }

  void record(size_t event) override {
    const Current current(device_);
    while (events_.size() <= event) {
      cudaEvent_t fresh = nullptr;
      check_cuda(cudaEventCreate(&fresh), "create an event");
      events_.push_back(fresh);
    }
    check_cuda(cudaEventRecord(events_[event], queue()), "record an event");
  }

  void wait_for(size_t event) override {
    const Current current(device_);
    check_cuda(cudaEventSynchronize(events_[event]), "finish its work");
  }

  double seconds_between(size_t first, size_t second) override {
    const Current current(device_);
    float milliseconds = 0;
    check_cuda(cudaEventElapsedTime(&milliseconds, events_[first], events_[second]), "time its work");
    return 1e-3 * milliseconds;
  }

  void launch(const Launch& launch) override {
    const Current current(device_);
    (void)cudaGetLastError();  // an error of the program's own must not count against the device
    std::visit([&](const auto& kernel) { start(kernel); }, launch);
    check_cuda(cudaGetLastError(), "launch a kernel");
  }

  u32* sort(u64* keys, u32* values, u32* spare_values, size_t count, unsigned bits, const Borrow& borrow) override {
    const Current current(device_);
    cub::DoubleBuffer<u64> both_keys(keys, static_cast<u64*>(borrow(count * sizeof(u64))));
    cub::DoubleBuffer<u32> both_values(values, spare_values);
    with_scratch(borrow, "sort", [&](void* storage, size_t& bytes) {
      return cub::DeviceRadixSort::SortPairs(storage, bytes, both_keys, both_values, static_cast<u32>(count), 0,
                                             static_cast<int>(bits), queue());
    });
    return both_values.Current();
  }

  void scan(u64* values, size_t count, const Borrow& borrow) override {
    const Current current(device_);
    with_scratch(borrow, "scan", [&](void* storage, size_t& bytes) {
      return cub::DeviceScan::ExclusiveSum(storage, bytes, values, static_cast<u32>(count), queue());
    });
  }

  void select(const u8* flags, size_t count, u32* chosen, u32* chosen_count, const Borrow& borrow) override {
    const Current current(device_);
    with_scratch(borrow, "select", [&](void* storage, size_t& bytes) {
      return cub::DeviceSelect::Flagged(storage, bytes, thrust::counting_iterator<u32>(0), flags, chosen, chosen_count,
                                        static_cast<int>(count), queue());
    });
  }

  void reduce_by_key(const Runs& runs, const Borrow& borrow) override {
    const Current current(device_);
    const auto keys = thrust::make_transform_iterator(thrust::counting_iterator<u32>(0),
                                                      on_device::ToRunKey{runs.numbers, runs.entries});
    with_scratch(borrow, "add like terms", [&](void* storage, size_t& bytes) {
      return cub::DeviceReduce::ReduceByKey(
          storage, bytes, keys, runs.members, thrust::make_transform_iterator(runs.limbs, on_device::ToLimbSum()),
          runs.sums, runs.total, on_device::AddLimbSums{runs.format}, static_cast<u32>(runs.count), queue());
    });
  }

 private:
  using Current = CudaDevice::Current;

  cudaStream_t queue() {
    busy_ = true;
    return stream_;
  }

  [[nodiscard]] u64 pool_bytes(cudaMemPoolAttr which) const {
    u64 bytes = 0;
    if (device_.pool() != nullptr)
      check_cuda(cudaMemPoolGetAttribute(device_.pool(), which, &bytes), "measure its pool");
    return bytes;
  }

  template <class Kernel>
  void start(const Kernel& kernel) {
    if (kernel.count == 0) return;
    if constexpr (BlockKernel<Kernel>) {
      // The limit belongs to the kernel and not to the launch, so threads that launch it must all set the same one.
      if (extra_shared_bytes(kernel) != 0) {
        check_cuda(cudaFuncSetAttribute(on_device::run_blocks<Kernel>, cudaFuncAttributeMaxDynamicSharedMemorySize,
                                        static_cast<int>(device_.shared_bytes())),
                   "set a kernel's shared memory");
      }
      on_device::run_blocks<<<kernel.blocks, block_threads(kernel), extra_shared_bytes(kernel), queue()>>>(kernel);
    } else {
      const auto blocks =
          static_cast<unsigned>(std::min(ceil_div(kernel.count, on_device::kItemThreads), on_device::kMaxBlocks));
      on_device::run_items<<<blocks, on_device::kItemThreads, 0, queue()>>>(kernel);
    }
  }

  const CudaDevice& device_;
  bool busy_ = false;  // whether there is work that nobody has waited for
  cudaStream_t stream_ = nullptr;
  std::vector<cudaEvent_t> events_;
};

}  // namespace

std::unique_ptr<Stream> open_cuda_stream(const CudaDevice& device) { return std::make_unique<CudaStream>(device); }

// Machine code runs on devices of its own major version, from its minor version on. nvcc lists 9.0 as 900.
bool has_machine_code(int capability) {
  constexpr int kBuilt[] = {__CUDA_ARCH_LIST__};
  return std::any_of(std::begin(kBuilt), std::end(kBuilt),
                     [&](int built) { return built / 100 == capability / 10 && built / 10 <= capability; });
}

}  // namespace sumset::detail::gpu
