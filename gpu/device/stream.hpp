#pragma once

#include <memory>
#include <sumset/error.hpp>

#include "gpu/kernels/launches.hpp"

namespace sumset::detail::gpu {

/// A device call has failed.
class DeviceError : public ResourceError {
 public:
  using ResourceError::ResourceError;
};

/// The device, or the share of it that may be used, is out of memory. Smaller batches may still fit.
class DeviceFull : public DeviceError {
 public:
  explicit DeviceFull(size_t bytes);

  [[nodiscard]] size_t missing() const { return missing_; }

 private:
  size_t missing_;
};

/// Device memory that is handed out and taken back like a stack, so that batches cost no calls to the driver.
class Arena {
 public:
  static constexpr size_t kAlignment = 256;

  /// Takes back, when it ends, all that was handed out since it began.
  class Scope {
   public:
    explicit Scope(Arena& arena) : arena_(arena), used_(arena.used_) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { arena_.used_ = used_; }

   private:
    Arena& arena_;
    size_t used_;
  };

  Arena() = default;
  Arena(void* memory, size_t bytes, bool on_device)
      : memory_(static_cast<char*>(memory)), capacity_(bytes), on_device_(on_device) {}

  [[nodiscard]] size_t room() const { return capacity_ - used_; }

  template <class T>
  T* take(size_t count) {
    const size_t bytes = ceil_div(count * sizeof(T), kAlignment) * kAlignment;
    if (bytes > room()) throw DeviceFull(bytes);
    char* const piece = memory_ + (used_ += bytes) - bytes;
    if (on_device_) announce(piece, count * sizeof(T));
    return reinterpret_cast<T*>(piece);
  }

 private:
  /// Tells a simulator of the CUDA runtime, if one is linked, the bounds of a piece.
  static void announce(void* piece, size_t bytes);

  char* memory_ = nullptr;
  size_t capacity_ = 0;
  bool on_device_ = false;
  size_t used_ = 0;
};

enum class Memory { device, pinned };

/// An ordered queue of work on one device, for one host thread. It is all that differs between CUDA and its emulation.
/// Calls may return before their work is done. Counts stay on the device.
class Stream {
 public:
  Stream() = default;
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  virtual ~Stream() = default;

  /// Whether its memory comes from CUDA.
  [[nodiscard]] virtual bool is_cuda() const { return false; }
  virtual size_t free_memory() = 0;
  virtual void* allocate(Memory kind, size_t bytes) = 0;
  /// Waits for the work that may still use it.
  virtual void release(Memory kind, void* memory) noexcept = 0;
  /// Between device or pinned addresses.
  virtual void copy(void* to, const void* from, size_t bytes) = 0;
  virtual void wait() = 0;

  virtual void launch(const Launch& kernel) = 0;
  /// A stable sort by the low `bits` of the keys. It may leave the values in the second array, and returns where they
  /// are.
  virtual u32* sort(u64* keys, u32* values, u32* spare_values, size_t count, unsigned bits, Arena& scratch) = 0;
  /// Replaces each value by the sum of those before it.
  virtual void scan(u64* values, size_t count, Arena& scratch) = 0;
  /// Lists the indices of the set flags.
  virtual void select(const u8* flags, size_t count, u32* chosen, u32* chosen_count, Arena& scratch) = 0;
  virtual void reduce_by_key(const Runs& runs, Arena& scratch) = 0;
};

}  // namespace sumset::detail::gpu
