#include <atomic>
#include <barrier>
#include <chrono>
#include <cstring>
#include <deque>
#include <map>

#include "common/base/limits.hpp"
#include "common/base/stop.hpp"
#include "common/execution/passes.hpp"
#include "gpu/device/devices.hpp"
#include "gpu/device/host_algorithms.hpp"
#include "gpu/kernels/batches.cuh"
#include "gpu/kernels/items.cuh"
#include "gpu/kernels/maps.cuh"
#include "gpu/kernels/merge_windows.cuh"

namespace sumset::detail::gpu {
namespace {

constexpr size_t kEmulatedMemory = size_t{256} << 20;
// Small, so that the inputs of tests go round the ring.
constexpr size_t kEmulatedBufferBytes = size_t{32} << 10;
// Fresh memory holds this, so that code which relies on zeros fails here as it would on a device.
constexpr int kGarbage = 0xa5;

struct HostBlock {
  [[nodiscard]] u32 number() const { return block; }
  [[nodiscard]] u32 thread() const { return index; }
  [[nodiscard]] u32 size() const { return threads; }
  void sync() const { barrier.arrive_and_wait(); }
  [[nodiscard]] void* memory() const { return extra_memory; }
  template <class Body>
  void as_threads(u32 full, Body body) const {
    for (u32 thread = index; thread < full; thread += threads) body(thread);
  }

  u32 block;
  u32 index;
  u32 threads;
  std::barrier<>& barrier;
  void* extra_memory;
};

/// Runs `body(0)` to `body(count - 1)` at once: all of them, or none if a thread cannot start.
void run_device_threads(u32 count, FunctionRef<void(u32)> body) {
  try {
    run_together(count, [&](const Member& member) { body(static_cast<u32>(member.index)); });
  } catch (const ResourceError& error) {
    throw DeviceError(std::string("the emulated GPU ") + error.what());
  }
}

/// Work is queued and only done when someone waits for it. A missing wait then gives a wrong result here too.
class EmulatedStream final : public Stream {
 public:
  EmulatedStream(Emulation emulation, size_t memory) : emulation_(emulation), memory_(memory) {}

  MemoryState memory() override { return {memory_, memory_}; }

  void* allocate(Memory /*kind*/, size_t bytes) override {
    auto memory = std::make_unique_for_overwrite<char[]>(bytes);
    in_stoppable_steps(emulation_.looks_for_faults ? bytes : 0,
                       [&](size_t begin, size_t end) { std::memset(&memory[begin], kGarbage, end - begin); });
    void* const address = memory.get();
    live_.emplace(address, std::move(memory));
    return address;
  }

  void release(Memory /*kind*/, void* memory) noexcept override {
    released_.insert(live_.extract(memory));
    if (queue_.empty()) released_.clear();
  }

  void trim() noexcept override {}

  void copy(void* to, const void* from, size_t bytes) override {
    queue_.emplace_back([=] { std::memcpy(to, from, bytes); });
  }

  void wait() override {
    while (!queue_.empty()) do_next();
    released_.clear();
  }

  void record(size_t event) override {
    if (events_.size() <= event) events_.resize(event + 1);
    queue_.emplace_back([this, event] { events_[event].time = std::chrono::steady_clock::now(); });
    events_[event].place = done_ + queue_.size();
  }

  void wait_for(size_t event) override {
    while (done_ < events_[event].place) do_next();
  }

  double seconds_between(size_t first, size_t second) override {
    return std::chrono::duration<double>(events_[second].time - events_[first].time).count();
  }

  void launch(const Launch& launch) override {
    queue_.emplace_back([this, launch] { std::visit([&](const auto& kernel) { run_kernel(kernel); }, launch); });
  }

  u32* sort(u64* keys, u32* values, u32* spare_values, size_t count, unsigned bits, const Borrow& borrow) override {
    auto* const spare_keys = static_cast<u64*>(borrow(count * sizeof(u64)));
    queue_.emplace_back([=] { on_host::sort_by_key(keys, values, spare_keys, spare_values, count, bits); });
    return spare_values;
  }

  void scan(u64* values, size_t count, const Borrow& /*borrow*/) override {
    queue_.emplace_back([=] { on_host::scan(values, count); });
  }

  void select(const u8* flags, size_t count, u32* chosen, u32* chosen_count, const Borrow& /*borrow*/) override {
    queue_.emplace_back([=] { *chosen_count = on_host::select(flags, count, chosen); });
  }

  void reduce_by_key(const Runs& runs, const Borrow& /*borrow*/) override {
    queue_.emplace_back([=] { on_host::reduce_by_key(runs); });
  }

 private:
  struct Event {
    size_t place = 0;  // the work that is done once it is reached
    std::chrono::steady_clock::time_point time;
  };

  /// After a stop or a failure the rest of the queue is dropped, since it would read what was never written.
  void do_next() {
    try {
      queue_.front()();
      poll_stop();
    } catch (...) {
      done_ += queue_.size();
      queue_.clear();
      throw;
    }
    queue_.pop_front();
    ++done_;
  }

  template <BlockKernel Kernel>
  void run_kernel(const Kernel& kernel) const {
    const u32 threads = emulation_.block_threads != 0 ? emulation_.block_threads : block_threads(kernel);
    const u32 blocks = std::min(emulation_.interleaved_blocks, kernel.blocks);
    // All blocks share one barrier, so none gets more than one step ahead of another.
    std::barrier<> barrier(static_cast<std::ptrdiff_t>(threads) * blocks);
    std::vector<on_host::Shared<Kernel>> shared(blocks);
    for (auto& memory : shared) std::memset(&memory, kGarbage, sizeof memory);
    std::vector<std::vector<u8>> extra(blocks, std::vector<u8>(extra_shared_bytes(kernel), kGarbage));
    // Here the items take their turns slowly, which would keep a stop request waiting. Only the first thread looks for
    // one, and each block then agrees on the item at which it ends.
    std::atomic<bool> stopped = false;
    std::vector<std::atomic<u64>> ends(blocks);
    for (auto& end : ends) end = kernel.count;
    run_device_threads(threads * blocks, [&](u32 index) {
      const HostBlock block{index / threads, index % threads, threads, barrier, extra[index / threads].data()};
      for (u64 item = block.number(); item < kernel.count; item += blocks) {
        if (index == 0 && stop_requested()) stopped = true;
        if (block.thread() == 0 && stopped) ends[block.number()] = item;
        block.sync();
        if (item >= ends[block.number()]) break;
        on_host::run(kernel, item, block, shared[block.number()]);
      }
      barrier.arrive_and_drop();
    });
  }

  // Two threads with alternate items are enough to show that items are independent.
  template <class Kernel>
  void run_kernel(const Kernel& kernel) const {
    if (!emulation_.looks_for_faults) {
      constexpr double kNanosecondsEach = 10;
      const auto piece = [&](size_t begin, size_t end) {
        for (u64 item = begin; item < end; ++item) on_host::run(kernel, item);
      };
      return in_pieces(kernel.count, piece, kNanosecondsEach);
    }
    const u32 threads = kernel.count < 4096 ? 1 : 2;
    run_device_threads(threads, [&](u32 index) {
      for (u64 item = index; item < kernel.count; item += threads) on_host::run(kernel, item);
    });
  }

  Emulation emulation_;
  size_t memory_;
  std::deque<std::function<void()>> queue_;
  size_t done_ = 0;
  std::vector<Event> events_;
  std::map<void*, std::unique_ptr<char[]>> live_;
  std::map<void*, std::unique_ptr<char[]>> released_;  // which queued work may still use
};

}  // namespace

Devices emulated_devices(Emulation emulation) {
  const Context::Setup setup{[=] { return std::make_unique<EmulatedStream>(emulation, kEmulatedMemory); },
                             kEmulatedBufferBytes, false, Device::emulated};
  return {{std::make_shared<Context>(GpuDevice{"emulated GPU", kEmulatedMemory, 2}, setup)}, {}};
}

Devices multicore_devices() {
  constexpr size_t kBufferBytes = size_t{1} << 20;
  const size_t memory = machine_memory() / 2;
  const Context::Setup setup{
      [=] { return std::make_unique<EmulatedStream>(Emulation{.looks_for_faults = false}, memory); }, kBufferBytes,
      false, Device::emulated};
  return {{std::make_shared<Context>(GpuDevice{"the host's cores", memory, 2}, setup)}, {}};
}

}  // namespace sumset::detail::gpu
