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

  /// Returns when the host's memory is free to change, and mostly without waiting for the device.
  void upload(void* to, const void* from, size_t bytes);
  /// Returns when the copy is ready to read.
  void download(void* to, const void* from, size_t bytes);

  struct Extent {
    const void* start;
    size_t bytes;
  };
  /// Copies extents to pinned memory, one after another, and waits once. They can be read until the next download.
  /// Together they take no more than `prepare_downloads` has granted.
  const char* fetch(std::initializer_list<Extent> extents);
  /// Returns how many bytes `fetch` can take at once: those wanted, unless they are very many or memory is short.
  size_t prepare_downloads(size_t wanted);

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
  void provide(Allocation& pinned, size_t bytes);
  void wait();

  std::unique_ptr<Stream> stream_;
  unsigned multiprocessors_;
  size_t room_;
  Allocation outgoing_;
  size_t outgoing_used_ = 0;  // by copies that may not have been made yet
  Allocation incoming_;
};

}  // namespace sumset::detail::gpu
