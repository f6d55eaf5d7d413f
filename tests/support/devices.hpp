#pragma once

#include <gtest/gtest.h>

#include "dispatch/analysis/platform.hpp"
#include "tests/support/products.hpp"

// Emulated devices that count what they do, and fail on demand.
namespace sumset::test {

using namespace detail;

/// What the streams of a watched device did, and which of their calls are to fail.
struct Watch {
  std::atomic<int> streams = 0;
  std::atomic<int> allocations = 0;  // on the device
  std::atomic<int> pinnings = 0;
  std::atomic<int> held = 0;
  std::atomic<int> held_pinned = 0;
  std::atomic<int> trims = 0;
  std::atomic<int> launches = 0;
  std::atomic<int> copies = 0;
  std::atomic<size_t> copied = 0;
  std::atomic<int> waits = 0;
  std::atomic<size_t> entries = 0;  // that `gpu-sort` has formed
  std::mutex mutex;
  std::vector<size_t> batches;  // the windows of each launch

  gpu::Emulation emulation{.block_threads = 2};
  size_t buffer_bytes = size_t{1} << 20;
  bool needs_self_test = false;
  bool has_machine_code = true;
  size_t taken_by_others = 0;  // of the emulation's memory
  int failing_allocation = -1;
  int failing_launch = -1;
  size_t largest_allocation = ~size_t{0};
  /// Sees each launch of `gpu-tile` before it runs, with the number of those before it, and may spoil it.
  std::function<void(gpu::WindowPlan&, size_t)> before_windows;
  /// Likewise after it has run.
  std::function<void(gpu::WindowPlan&, size_t)> after_windows;

  [[nodiscard]] size_t windows() const { return std::accumulate(batches.begin(), batches.end(), size_t{0}); }
};

class WatchedStream final : public gpu::Stream {
 public:
  explicit WatchedStream(Watch& watch)
      : watch_(watch), channel_(gpu::emulated_devices(watch.emulation).found[0]->lend()) {
    ++watch.streams;
  }

  gpu::MemoryState memory() override {
    const gpu::MemoryState all = inner_.memory();
    return {all.available - watch_.taken_by_others, all.total};
  }
  void* allocate(gpu::Memory kind, size_t bytes) override {
    if (kind == gpu::Memory::pinned) {
      ++watch_.pinnings;
    } else if (watch_.allocations++ == watch_.failing_allocation || bytes > watch_.largest_allocation) {
      throw gpu::DeviceFull(bytes);
    }
    void* const memory = inner_.allocate(kind, bytes);
    ++held(kind);
    return memory;
  }
  void release(gpu::Memory kind, void* memory) noexcept override {
    --held(kind);
    inner_.release(kind, memory);
  }
  void trim() noexcept override { ++watch_.trims; }
  void copy(void* to, const void* from, size_t bytes) override {
    ++watch_.copies;
    watch_.copied += bytes;
    inner_.copy(to, from, bytes);
  }
  void wait() override {
    ++watch_.waits;
    inner_.wait();
  }
  void record(size_t event) override { inner_.record(event); }
  void wait_for(size_t event) override { inner_.wait_for(event); }
  double seconds_between(size_t first, size_t second) override { return inner_.seconds_between(first, second); }

  void launch(const gpu::Launch& kernel) override {
    if (watch_.launches++ == watch_.failing_launch) throw gpu::DeviceError("CUDA failed to launch a kernel: injected");
    if (const auto* products = std::get_if<gpu::TermProducts>(&kernel)) watch_.entries += products->count;
    if (const auto* merge = std::get_if<gpu::MergeWindows<true>>(&kernel)) note_batch(merge->count);
    const auto* const tile = std::get_if<gpu::MergeWindows<false>>(&kernel);
    if (tile == nullptr) return inner_.launch(kernel);
    auto changed = *tile;
    const size_t number = note_batch(changed.count);
    if (watch_.before_windows) watch_.before_windows(changed, number);
    inner_.launch(changed);
    if (!watch_.after_windows) return;
    inner_.wait();
    watch_.after_windows(changed, number);
  }
  u32* sort(u64* keys, u32* values, u32* spare, size_t count, unsigned bits, const gpu::Borrow& borrow) override {
    return inner_.sort(keys, values, spare, count, bits, borrow);
  }
  void scan(u64* values, size_t count, const gpu::Borrow& borrow) override { inner_.scan(values, count, borrow); }
  void select(const u8* flags, size_t count, u32* chosen, u32* chosen_count, const gpu::Borrow& borrow) override {
    inner_.select(flags, count, chosen, chosen_count, borrow);
  }
  void reduce_by_key(const gpu::Runs& runs, const gpu::Borrow& borrow) override { inner_.reduce_by_key(runs, borrow); }

 private:
  std::atomic<int>& held(gpu::Memory kind) { return kind == gpu::Memory::pinned ? watch_.held_pinned : watch_.held; }
  size_t note_batch(size_t windows) {
    const std::lock_guard lock(watch_.mutex);
    watch_.batches.push_back(windows);
    return watch_.batches.size() - 1;
  }

  Watch& watch_;
  std::unique_ptr<gpu::Channel> channel_;
  gpu::Stream& inner_ = channel_->stream();
};

/// The watch must outlive the device.
inline gpu::Accelerator watched(Watch& watch, unsigned multiprocessors = 2, size_t memory = size_t{16} << 30) {
  return std::make_shared<gpu::Context>(GpuDevice{"described", memory, multiprocessors, watch.has_machine_code},
                                        gpu::Context::Setup{[&] { return std::make_unique<WatchedStream>(watch); },
                                                            watch.buffer_bytes, watch.needs_self_test});
}

/// The constants that tests plan with, so that calibrating the real ones changes no test.
inline GpuCosts test_gpu_costs() {
  std::istringstream lines(
      "start 0\ncompilation 5e9\ncall 3e5\ninterval_allocation 4e4\ncut_window 120\nuploaded_byte 0.15\n"
      "downloaded_byte 0.04\ncopied_byte 0.25\nmemory_byte 0.02\nchecked_term 8\nchecked_strip 20\nlimb_product 0.45\n"
      "tile_entry 0.3\ntile_term 10\nwindow_row 0.7\ntree_step 0.25\ntree_term_step 3\nsort_pass 3.5\nlaunch 8e3\n");
  return read_gpu_costs(lines, "the tests' constants");
}

/// A machine with these as its CUDA devices.
inline Platform with_devices(const std::vector<gpu::Accelerator>& devices, const GpuCosts& costs = test_gpu_costs()) {
  return {.cuda =
              [=] {
                return gpu::Devices{devices, "none is described"};
              },
          .cuda_started = [] { return true; },
          .gpu_costs = [=] { return costs; }};
}

/// One whose device takes no time at all, so that `auto` gives it every product that is planned and can be checked.
inline Platform with_ideal_device(const gpu::Accelerator& device) {
  GpuCosts none;
  for (const GpuConstant& constant : kGpuConstants) none.*constant.value = 0;
  none.call = 1e-3;
  return with_devices({device}, none);
}

/// For the suites that need the emulation.
class EmulatedGpu : public testing::Test {
 protected:
  void SetUp() override {
    if (const std::string why = absence({.gpu = Gpu::emulate}); !why.empty()) GTEST_SKIP() << why;
  }
};

inline std::vector<double> scattered_points(size_t coordinates) {
  std::vector<double> points(coordinates);
  for (size_t k = 0; k < coordinates; ++k) points[k] = static_cast<double>(scramble(k) % 1000) / 999;
  return points;
}

}  // namespace sumset::test
