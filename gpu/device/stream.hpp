#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <sumset/error.hpp>

#include "gpu/kernels/launches.hpp"

namespace sumset::detail::gpu {

/// A device call has failed, or a device has given a wrong result.
class DeviceError : public ResourceError {
 public:
  using ResourceError::ResourceError;
};

/// The device, or the share of it that may be used, is out of memory. Smaller batches may still fit.
class DeviceFull : public DeviceError {
 public:
  using DeviceError::DeviceError;
  explicit DeviceFull(size_t missing_bytes);
};

enum class Memory { device, pinned };

struct MemoryState {
  size_t available;  // free, or idle in our own pool
  size_t total;
};

/// Gives a library's algorithm so many bytes of device memory, for as long as its work takes.
using Borrow = std::function<void*(size_t bytes)>;

/// An ordered queue of work on one device, for one host thread at a time. It is all that differs between CUDA and its
/// emulation. Calls may return before their work is done. Counts stay on the device.
class Stream {
 public:
  Stream() = default;
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  virtual ~Stream() = default;

  virtual MemoryState memory() = 0;
  /// Device memory comes from the device's pool. Pinned memory comes from the driver, which takes milliseconds.
  virtual void* allocate(Memory kind, size_t bytes) = 0;
  /// The work that is already queued may still use it.
  virtual void release(Memory kind, void* memory) noexcept = 0;
  /// Gives the pool's idle memory back to the driver.
  virtual void trim() noexcept = 0;
  /// Between device or pinned addresses.
  virtual void copy(void* to, const void* from, size_t bytes) = 0;
  virtual void wait() = 0;
  /// Waits for the work that the user's program has queued on one of its own streams, or with none on any.
  virtual void wait_for_program(std::optional<void*> /*stream*/) {}
  /// Whether the address lies in this device's memory.
  virtual bool reaches(const void* /*address*/) { return true; }

  /// An event marks a place in the queue. Events have small numbers, and recording one again moves it.
  virtual void record(size_t event) = 0;
  virtual void wait_for(size_t event) = 0;
  /// Both have been waited for.
  virtual double seconds_between(size_t first, size_t second) = 0;

  virtual void launch(const Launch& kernel) = 0;
  /// A stable sort by the low `bits` of the keys. It may leave the values in the second array, and returns where they
  /// are.
  virtual u32* sort(u64* keys, u32* values, u32* spare_values, size_t count, unsigned bits, const Borrow& borrow) = 0;
  /// Replaces each value by the sum of those before it.
  virtual void scan(u64* values, size_t count, const Borrow& borrow) = 0;
  /// Lists the indices of the set flags.
  virtual void select(const u8* flags, size_t count, u32* chosen, u32* chosen_count, const Borrow& borrow) = 0;
  virtual void reduce_by_key(const Runs& runs, const Borrow& borrow) = 0;
};

}  // namespace sumset::detail::gpu
