#pragma once

#include <algorithm>
#include <span>
#include <type_traits>
#include <utility>

#include "common/base/stop.hpp"
#include "common/base/words.hpp"

namespace sumset::detail {

constexpr size_t kHugePage = size_t{2} << 20;

/// Uninitialised bytes. Large ones are mapped on huge pages: they cost nothing until touched, and grow without a copy.
class Bytes {
 public:
  Bytes() noexcept = default;
  Bytes(Bytes&& other) noexcept { swap(other); }
  Bytes& operator=(Bytes&& other) noexcept {
    swap(other);
    return *this;
  }
  ~Bytes() {
    if (data_ != nullptr) release();
  }

  /// Takes back what `detach` has given away.
  Bytes(void* data, size_t capacity) noexcept : data_(data), capacity_(capacity) {}
  [[nodiscard]] void* detach() noexcept {
    capacity_ = 0;
    return std::exchange(data_, nullptr);
  }

  [[nodiscard]] void* data() const noexcept { return data_; }
  [[nodiscard]] size_t capacity() const noexcept { return capacity_; }
  [[nodiscard]] bool mapped() const noexcept { return capacity_ >= kMapFrom; }

  /// Makes room for `capacity` bytes, more or fewer than before, and keeps the first `used`.
  void reallocate(size_t capacity, size_t used);

  /// Below this the heap is faster, because it reuses pages that are already there.
  static constexpr size_t kMapFrom = 2 * kHugePage;

 private:
  void release() noexcept;
  void swap(Bytes& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(capacity_, other.capacity_);
  }

  void* data_ = nullptr;
  size_t capacity_ = 0;
};

/// Large buffers that have been freed are kept for the next call, up to this much for all threads together.
constexpr size_t kMostSpareBytes = size_t{96} << 20;
size_t spare_bytes();

/// Has the kernel provide a huge page of a mapped buffer now. It does not change the contents.
void populate_page(void* buffer, size_t page) noexcept;

/// A growable array that does not initialise its elements.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

  static constexpr size_t kElement = sizeof(T);  // NOLINT(bugprone-sizeof-expression): pointers are elements too

 public:
  Buffer() noexcept = default;
  explicit Buffer(size_t size) { resize(size); }
  Buffer(size_t size, T value) { assign(size, value); }
  explicit Buffer(std::span<const T> values) {
    reserve(values.size());
    in_stoppable_steps(values.size(), [&](size_t begin, size_t end) { append(&values[begin], end - begin); });
  }
  Buffer(Buffer&& other) noexcept : bytes_(std::move(other.bytes_)), size_(std::exchange(other.size_, 0)) {}
  Buffer& operator=(Buffer&& other) noexcept {
    bytes_ = std::move(other.bytes_);
    std::swap(size_, other.size_);
    return *this;
  }

  [[nodiscard]] T* data() noexcept { return static_cast<T*>(bytes_.data()); }
  [[nodiscard]] const T* data() const noexcept { return static_cast<const T*>(bytes_.data()); }
  [[nodiscard]] size_t size() const noexcept { return size_; }
  [[nodiscard]] size_t capacity() const noexcept { return bytes_.capacity() / kElement; }
  [[nodiscard]] bool empty() const noexcept { return size_ == 0; }
  [[nodiscard]] bool mapped() const noexcept { return bytes_.mapped(); }
  T& operator[](size_t index) noexcept { return data()[index]; }
  const T& operator[](size_t index) const noexcept { return data()[index]; }
  [[nodiscard]] T* begin() noexcept { return data(); }
  [[nodiscard]] T* end() noexcept { return data() + size_; }
  [[nodiscard]] const T* begin() const noexcept { return data(); }
  [[nodiscard]] const T* end() const noexcept { return data() + size_; }
  [[nodiscard]] Buffer clone() const { return Buffer(std::span<const T>(data(), size_)); }

  void reserve(size_t count) {
    if (count > capacity()) bytes_.reallocate(std::max(count, capacity() * 3 / 2) * kElement, size_ * kElement);
  }
  void resize(size_t size) {
    reserve(size);
    size_ = size;
  }
  /// As `resize`, but the old contents are not kept.
  T* renew(size_t size) {
    size_ = 0;
    resize(size);
    return data();
  }
  void assign(size_t size, T value) {
    in_stoppable_steps(
        size, [value, out = renew(size)](size_t begin, size_t end) { std::fill(out + begin, out + end, value); });
  }
  void clear() noexcept { size_ = 0; }
  /// Adds `count` elements and returns the first of them.
  T* extend(size_t count) {
    resize(size_ + count);
    return data() + size_ - count;
  }
  void push_back(T value) { *extend(1) = value; }
  void append(const T* values, size_t count) { std::copy_n(values, count, extend(count)); }
  /// Returns the spare room, unless there is too little of it to matter.
  void trim() {
    if (mapped() || capacity() > size_ + size_ / 2 + 64) bytes_.reallocate(size_ * kElement, size_ * kElement);
  }

 private:
  Bytes bytes_;
  size_t size_ = 0;
};

}  // namespace sumset::detail
