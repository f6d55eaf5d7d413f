#pragma once

#include "dispatch/analysis/platform.hpp"
#include "gpu/engines.hpp"

// Emulated devices that count what they do, and fail on demand.
namespace sumset::test {

using namespace detail;

/// What the streams of a watched device did, and which of their calls are to fail.
struct Watch {
  std::atomic<int> allocations = 0;
  std::atomic<int> launches = 0;
  std::atomic<int> held = 0;
  std::atomic<size_t> copied = 0;
  std::atomic<int> waits = 0;
  std::atomic<size_t> windows = 0;
  std::atomic<size_t> entries = 0;  // that `gpu-sort` has formed
  bool miscounts = false;
  int failing_allocation = -1;
  int failing_launch = -1;
  size_t largest_allocation = ~size_t{0};
};

class WatchedStream final : public gpu::Stream {
 public:
  explicit WatchedStream(Watch& watch) : watch_(watch), inner_(gpu::emulated_devices(2).found[0].open()) {}

  size_t free_memory() override { return inner_->free_memory(); }
  void* allocate(gpu::Memory kind, size_t bytes) override {
    if (watch_.allocations++ == watch_.failing_allocation || bytes > watch_.largest_allocation)
      throw gpu::DeviceFull(bytes);
    ++watch_.held;
    return inner_->allocate(kind, bytes);
  }
  void release(gpu::Memory kind, void* memory) noexcept override {
    --watch_.held;
    inner_->release(kind, memory);
  }
  void copy(void* to, const void* from, size_t bytes) override {
    watch_.copied += bytes;
    inner_->copy(to, from, bytes);
  }
  void wait() override {
    ++watch_.waits;
    inner_->wait();
  }
  void launch(const gpu::Launch& kernel) override {
    if (watch_.launches++ == watch_.failing_launch) throw gpu::DeviceError("CUDA failed to launch a kernel: injected");
    if (const auto* products = std::get_if<gpu::TermProducts>(&kernel)) watch_.entries += products->count;
    if (const auto* merge = std::get_if<gpu::MergeWindows<true>>(&kernel)) watch_.windows += merge->count;
    if (const auto* merge = std::get_if<gpu::MergeWindows<false>>(&kernel)) {
      watch_.windows += merge->count;
      auto changed = *merge;
      changed.operands.rows.size -= watch_.miscounts;
      return inner_->launch(changed);
    }
    inner_->launch(kernel);
  }
  u32* sort(u64* keys, u32* values, u32* spare, size_t count, unsigned bits, gpu::Arena& scratch) override {
    return inner_->sort(keys, values, spare, count, bits, scratch);
  }
  void scan(u64* values, size_t count, gpu::Arena& scratch) override { inner_->scan(values, count, scratch); }
  void select(const u8* flags, size_t count, u32* chosen, u32* chosen_count, gpu::Arena& scratch) override {
    inner_->select(flags, count, chosen, chosen_count, scratch);
  }
  void reduce_by_key(const gpu::Runs& runs, gpu::Arena& scratch) override { inner_->reduce_by_key(runs, scratch); }

 private:
  Watch& watch_;
  std::unique_ptr<gpu::Stream> inner_;
};

inline gpu::Accelerator watched(Watch& watch, unsigned multiprocessors = 2, size_t memory = size_t{16} << 30) {
  return {{"described", memory, multiprocessors}, [&] { return std::make_unique<WatchedStream>(watch); }};
}

/// A machine with these as its CUDA devices.
inline Platform with_devices(const std::vector<gpu::Accelerator>& devices, bool started = true) {
  return {.cuda = [=] { return gpu::Devices{devices, "none is described"}; }, .cuda_started = [=] { return started; }};
}

inline std::vector<double> scattered_points(size_t coordinates) {
  std::vector<double> points(coordinates);
  for (size_t k = 0; k < coordinates; ++k) points[k] = static_cast<double>(scramble(k) % 1000) / 999;
  return points;
}

}  // namespace sumset::test
