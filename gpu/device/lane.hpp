#pragma once

#include <span>

#include "gpu/device/devices.hpp"

namespace sumset::detail::gpu {

class Lane;

/// Memory that goes back to its lane, which must outlive it.
class Allocation {
 public:
  Allocation() = default;
  Allocation(Lane& lane, Memory kind, size_t bytes);
  Allocation(Allocation&& other) noexcept { *this = std::move(other); }
  Allocation& operator=(Allocation&& other) noexcept;
  ~Allocation();

  template <class T>
  [[nodiscard]] T* as() const {
    return static_cast<T*>(memory_);
  }
  [[nodiscard]] size_t bytes() const { return bytes_; }

 private:
  Lane* lane_ = nullptr;
  Memory kind_ = Memory::device;
  void* memory_ = nullptr;
  size_t bytes_ = 0;
};

/// One host thread's share of a device: a stream, a budget of memory, and pinned buffers for transfers.
/// With two lanes on a device, the transfers of one overlap the kernels of the other.
class Lane {
 public:
  /// The lane may use one in `shares` parts of `memory_limit`, or with zero of what is free.
  Lane(const Accelerator& device, size_t memory_limit, size_t shares);

  [[nodiscard]] Stream& stream() const { return *stream_; }
  [[nodiscard]] unsigned multiprocessors() const { return multiprocessors_; }
  /// What is left of the budget.
  [[nodiscard]] size_t room() const { return room_; }

  /// The largest allocation up to `wanted` that the device grants.
  Allocation allocate_up_to(size_t wanted);

  /// Both return when the host's memory is free to change, or ready to read.
  void upload(void* to, const void* from, size_t bytes);
  void download(void* to, const void* from, size_t bytes);

  template <class T>
  Allocation upload(std::span<const T> values) {
    Allocation copy(*this, Memory::device, values.size_bytes());
    upload(copy.as<void>(), values.data(), values.size_bytes());
    return copy;
  }

  template <class T>
  T read(const T* on_device) {
    T value{};
    download(&value, on_device, sizeof value);
    return value;
  }

 private:
  friend Allocation;
  /// Two halves, so that the host copies into or out of one while the device works on the other.
  size_t prepare_staging(size_t bytes);
  [[nodiscard]] char* staging(size_t half) const { return staging_.as<char>() + half % 2 * (staging_.bytes() / 2); }

  std::unique_ptr<Stream> stream_;
  unsigned multiprocessors_;
  size_t room_;
  Allocation staging_;
};

}  // namespace sumset::detail::gpu
