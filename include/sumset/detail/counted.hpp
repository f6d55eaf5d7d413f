#pragma once

#include <atomic>
#include <cstddef>
#include <utility>

#if __has_include(<sys/single_threaded.h>)
#include <sys/single_threaded.h>
#endif

// Nothing here is part of the interface. Every jet owns a share of its space, and with std::shared_ptr that takes a
// quarter of the time of an operation on a small one.
namespace sumset::detail {

/// An object that counts its owners. It begins with one.
class Counted {
 public:
  Counted() = default;
  Counted(const Counted&) = delete;
  Counted& operator=(const Counted&) = delete;
  virtual ~Counted() = default;

  /// Returns the number of owners after the change.
  std::ptrdiff_t add_owners(std::ptrdiff_t change) const noexcept {
#if __has_include(<sys/single_threaded.h>)
    if (__libc_single_threaded != 0) {
      const std::ptrdiff_t owners = owners_.load(std::memory_order_relaxed) + change;
      owners_.store(owners, std::memory_order_relaxed);
      return owners;
    }
#endif
    return owners_.fetch_add(change, std::memory_order_acq_rel) + change;
  }
  /// After the last owner.
  [[gnu::noinline, gnu::cold]] void destroy() const noexcept { delete this; }

 private:
  mutable std::atomic<std::ptrdiff_t> owners_ = 1;
};

/// One owner. It is never empty, so a move copies.
class Owner {
 public:
  /// Becomes the first owner of a new object.
  explicit Owner(const Counted* object) noexcept : object_(object) {}
  Owner(const Owner& other) noexcept : object_(other.object_) { object_->add_owners(1); }
  Owner& operator=(const Owner& other) noexcept {
    if (this != &other && object_ != other.object_) {
      Owner copy(other);
      std::swap(object_, copy.object_);
    }
    return *this;
  }
  ~Owner() {
    if (object_->add_owners(-1) == 0) object_->destroy();
  }

  [[nodiscard]] const Counted& operator*() const noexcept { return *object_; }
  bool operator==(const Owner&) const noexcept = default;

 private:
  const Counted* object_;
};

}  // namespace sumset::detail
