#include <thrust/execution_policy.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/iterator/transform_iterator.h>
#include <thrust/reduce.h>
#include <thrust/sort.h>

#include <atomic>
#include <barrier>
#include <cstring>
#include <latch>
#include <numeric>
#include <system_error>
#include <thread>

#include "common/base/stop.hpp"
#include "gpu/device/devices.hpp"
#include "gpu/kernels/items.cuh"
#include "gpu/kernels/merge_windows.cuh"

namespace sumset::detail::gpu {
namespace {

namespace thrust = THRUST_NS_QUALIFIER;

constexpr size_t kEmulatedMemory = size_t{256} << 20;
// Fresh memory holds this, so that code which relies on zeros fails here as it would on a device.
constexpr int kGarbage = 0xa5;

struct HostBlock {
  [[nodiscard]] u32 number() const { return block; }
  [[nodiscard]] u32 thread() const { return index; }
  [[nodiscard]] u32 size() const { return threads; }
  void sync() const { barrier.arrive_and_wait(); }

  u32 block;
  u32 index;
  u32 threads;
  std::barrier<>& barrier;
};

/// Runs `body(0)` to `body(count - 1)` at once: all of them, or none if a thread cannot start.
void run_together(u32 count, const std::function<void(u32)>& body) {
  std::latch gate(1);
  bool complete = false;
  std::vector<std::jthread> others;
  try {
    for (u32 index = 1; index < count; ++index) {
      others.emplace_back([&, index] {
        gate.wait();
        if (complete) body(index);
      });
    }
  } catch (const std::exception& error) {
    gate.count_down();
    throw DeviceError(std::string("the emulated GPU cannot start its threads: ") + error.what());
  }
  complete = true;
  gate.count_down();
  body(0);
}

/// Work is queued and only done when someone waits for it. A missing wait then gives a wrong result here too.
class EmulatedStream final : public Stream {
 public:
  explicit EmulatedStream(unsigned block_threads) : block_threads_(block_threads) {}

  size_t free_memory() override { return kEmulatedMemory; }

  void* allocate(Memory /*kind*/, size_t bytes) override {
    auto memory = std::make_unique_for_overwrite<char[]>(bytes);
    in_stoppable_steps(bytes, [&](size_t begin, size_t end) { std::memset(&memory[begin], kGarbage, end - begin); });
    return memory.release();
  }

  void release(Memory /*kind*/, void* memory) noexcept override {
    const StopScope hidden(nullptr);  // a stop could not be reported from here
    try {
      wait();
    } catch (const std::exception&) {
      queue_.clear();  // as on a device, the failure of work that nobody waited for is lost
    }
    delete[] static_cast<char*>(memory);
  }

  void copy(void* to, const void* from, size_t bytes) override {
    queue_.emplace_back([=] { std::memcpy(to, from, bytes); });
  }

  void wait() override {
    for (const auto& work : std::exchange(queue_, {})) {
      work();
      poll_stop();
    }
  }

  void launch(const Launch& launch) override {
    queue_.emplace_back([this, launch] { std::visit([&](const auto& kernel) { run_kernel(kernel); }, launch); });
  }

  u32* sort(u64* keys, u32* values, u32* spare_values, size_t count, unsigned bits, Arena& scratch) override {
    const Arena::Scope scope(scratch);
    u64* const spare_keys = scratch.take<u64>(count);
    queue_.emplace_back([=] {
      std::transform(keys, keys + count, spare_keys, [&](u64 key) { return key & low_bits(bits); });
      std::copy_n(values, count, spare_values);
      thrust::stable_sort_by_key(thrust::host, spare_keys, spare_keys + count, spare_values);
    });
    return spare_values;
  }

  void scan(u64* values, size_t count, Arena& /*scratch*/) override {
    queue_.emplace_back([=] { std::exclusive_scan(values, values + count, values, u64{0}); });
  }

  void select(const u8* flags, size_t count, u32* chosen, u32* chosen_count, Arena& /*scratch*/) override {
    queue_.emplace_back([=] {
      *chosen_count = 0;
      for (u32 i = 0; i < count; ++i) {
        if (flags[i] != 0) chosen[(*chosen_count)++] = i;
      }
    });
  }

  void reduce_by_key(const Runs& runs, Arena& /*scratch*/) override {
    queue_.emplace_back([=] {
      const auto keys =
          thrust::make_transform_iterator(thrust::counting_iterator<u32>(0), on_host::ToRunKey{runs.firsts});
      const auto ends =
          thrust::reduce_by_key(thrust::host, keys, keys + static_cast<i64>(runs.count),
                                thrust::make_transform_iterator(runs.limbs, on_host::ToLimbSum()), runs.members,
                                runs.sums, std::equal_to<>(), on_host::AddLimbSums{runs.format});
      *runs.total = static_cast<u32>(ends.second - runs.sums);
    });
  }

 private:
  template <class Kernel>
  void run_kernel(const Kernel& kernel) const {
    if constexpr (BlockKernel<Kernel>) {
      const u32 threads = block_threads_ != 0 ? block_threads_ : Kernel::kThreads;
      std::barrier<> barrier(threads);
      on_host::Shared<Kernel> shared;
      std::memset(&shared, kGarbage, sizeof shared);
      // A device runs its blocks at once, but here they take turns, which would keep a stop request waiting.
      std::atomic<u64> end = kernel.count;
      run_together(threads, [&](u32 index) {
        for (u64 item = 0; item < kernel.count; ++item) {
          if (index == 0 && stop_requested()) end = item;
          barrier.arrive_and_wait();
          if (item >= end) return;
          on_host::run(kernel, item, HostBlock{static_cast<u32>(item % kernel.blocks), index, threads, barrier},
                       shared);
        }
      });
    } else {
      // Two threads with alternate items are enough to show that items are independent.
      const u32 threads = kernel.count < 4096 ? 1 : 2;
      run_together(threads, [&](u32 index) {
        for (u64 item = index; item < kernel.count; item += threads) on_host::run(kernel, item);
      });
    }
  }

  unsigned block_threads_;
  std::vector<std::function<void()>> queue_;
};

}  // namespace

Devices emulated_devices(unsigned block_threads) {
  return {{{{"emulated GPU", kEmulatedMemory, 2}, [=] { return std::make_unique<EmulatedStream>(block_threads); }}},
          {}};
}

}  // namespace sumset::detail::gpu
