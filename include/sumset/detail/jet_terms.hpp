#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <sumset/export.hpp>
#include <type_traits>
#include <utility>
#include <vector>

// How a jet holds its coefficients. Nothing here is part of the interface; it is in a header so that a small jet needs
// no allocation.
namespace sumset::detail {

/// Raises `bytes` to what it has provided. Throws ResourceError if there is no memory.
SUMSET_API void* allocate_block(std::size_t& bytes);
SUMSET_API void release_block(void* block, std::size_t bytes) noexcept;

/// An array that keeps up to `kInline` bytes inside itself. A move leaves it empty.
template <class T, std::size_t kInline, bool = std::is_trivially_copyable_v<T>>
class SmallArray {
 public:
  SmallArray() noexcept {}  // NOLINT(modernize-use-equals-default): that would let `{}` clear the whole buffer
  SmallArray(const SmallArray& other) { copy(other); }
  SmallArray(SmallArray&& other) noexcept { take(other); }
  SmallArray& operator=(const SmallArray& other) {
    if (this != &other) copy(other);
    return *this;
  }
  SmallArray& operator=(SmallArray&& other) noexcept {
    if (this != &other) take(other);
    return *this;
  }
  ~SmallArray() { release(); }

  [[nodiscard]] std::size_t size() const noexcept { return size_; }
  [[nodiscard]] T* data() noexcept { return static_cast<T*>(data_); }
  [[nodiscard]] const T* data() const noexcept { return static_cast<const T*>(data_); }
  T& operator[](std::size_t index) noexcept { return data()[index]; }
  const T& operator[](std::size_t index) const noexcept { return data()[index]; }

  /// Gives it a size, and leaves the elements for the caller to set.
  [[gnu::always_inline]] T* renew(std::size_t size) {
    if (size * kElement > bytes_) grow(size * kElement);
    size_ = size;
    return data();
  }
  /// Keeps the first elements.
  void shrink(std::size_t size) noexcept { size_ = size; }

 private:
  static constexpr std::size_t kElement = sizeof(T);  // NOLINT(bugprone-sizeof-expression): pointers are elements too

  void grow(std::size_t bytes) {
    void* const block = allocate_block(bytes);
    release();
    data_ = block;
    bytes_ = bytes;
  }
  void release() noexcept {
    if (data_ != inline_) release_block(data_, bytes_);
  }
  void copy(const SmallArray& other) {
    renew(other.size_);
    copy_elements(other);
  }
  // Pairs of words are what arithmetic stores, and what the processor can therefore load again at once.
  void copy_elements(const SmallArray& other) noexcept {
    auto* const to = static_cast<unsigned char*>(data_);
    const auto* const from = static_cast<const unsigned char*>(other.data_);
    const std::size_t bytes = size_ * kElement;
    if (bytes >= 80 || kElement % 8 != 0) return (void)std::memcpy(to, from, bytes);
    if (bytes >= 16) std::memcpy(to, from, 16);
    if (bytes >= 32) std::memcpy(to + 16, from + 16, 16);
    if (bytes >= 48) std::memcpy(to + 32, from + 32, 16);
    if (bytes >= 64) std::memcpy(to + 48, from + 48, 16);
    if (bytes % 16 != 0) std::memcpy(to + bytes - 8, from + bytes - 8, 8);
  }
  void take(SmallArray& other) noexcept {
    size_ = std::exchange(other.size_, 0);
    if (other.data_ == other.inline_) return copy_elements(other);
    release();
    data_ = std::exchange(other.data_, other.inline_);
    bytes_ = std::exchange(other.bytes_, kInline);
  }

  void* data_ = inline_;
  std::size_t size_ = 0;
  std::size_t bytes_ = kInline;
  alignas(8) unsigned char inline_[kInline];
};

template <class T, std::size_t kInline>
class SmallArray<T, kInline, false> : public std::vector<T> {
 public:
  T* renew(std::size_t size) {
    this->resize(size);
    return this->data();
  }
  void shrink(std::size_t size) { this->resize(size); }
};

/// The coefficients of all monomials in some of the variables, up to a degree. All others are zero.
template <class Entry>
struct JetTerms {
  JetTerms() noexcept {}  // NOLINT(modernize-use-equals-default): as above

  /// In the order of the basis for `mask`. Six variables to order 2 fit inline.
  SmallArray<Entry, 224> entries;
  std::uint32_t greatest = 0;
  /// Stands for the variables. A constant, whose greatest degree is zero, has none.
  std::uint32_t mask = 0;
};

}  // namespace sumset::detail
