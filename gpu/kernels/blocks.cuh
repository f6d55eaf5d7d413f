#pragma once

#include "gpu/kernels/atomics.cuh"

// How a device runs the kernels whose threads work together. The emulation has its own counterpart.
namespace sumset::detail::gpu::on_device {

extern __shared__ uint4 extra_shared_memory[];

struct Block {
  __device__ u32 number() const { return blockIdx.x; }
  __device__ u32 thread() const { return threadIdx.x; }
  __device__ u32 size() const { return blockDim.x; }
  __device__ void sync() const { __syncthreads(); }
  __device__ void* memory() const { return extra_shared_memory; }
  /// Calls `body` with the number of each of a full block's threads. The emulation may have fewer to do that.
  template <class Body>
  __device__ __forceinline__ void as_threads(u32 /*threads*/, Body body) const {
    body(threadIdx.x);
  }
};

template <class Kernel>
__global__ void __launch_bounds__(Kernel::kThreads, Kernel::kResidentBlocks)
    run_blocks(const __grid_constant__ Kernel kernel) {
  __shared__ Shared<Kernel> shared;
  for (u64 item = blockIdx.x; item < kernel.count; item += gridDim.x) run(kernel, item, Block(), shared);
}

}  // namespace sumset::detail::gpu::on_device
