#pragma once

#include <atomic>
#include <cstddef>
#include <utility>

// Nothing here is part of the interface. Every jet owns a share of its space. Once a process has threads, counting
// those takes as long as an operation on a small jet. So, unlike with std::shared_ptr, an object can do without the
// count.
namespace sumset::detail {

/// An object that counts its owners. It begins with one.
class Counted {
 public:
  Counted() = default;
  Counted(const Counted&) = delete;
  Counted& operator=(const Counted&) = delete;
  virtual ~Counted() = default;

  /// An immortal one is never destroyed. Set this before it has an owner.
  void set_immortal(bool immortal) noexcept { is_immortal_ = immortal; }
  void add_owner() const noexcept {
    if (!is_immortal_) [[unlikely]]
      owners_.fetch_add(1, std::memory_order_relaxed);
  }
  void drop_owner() const noexcept {
    if (!is_immortal_) [[unlikely]]
      drop_counted_owner();
  }

 private:
  [[gnu::noinline]] void drop_counted_owner() const noexcept {
    if (owners_.fetch_sub(1, std::memory_order_acq_rel) == 1) delete this;
  }

  mutable std::atomic<std::ptrdiff_t> owners_ = 1;
  bool is_immortal_ = false;
};

/// One owner. It is never empty, so a move copies.
class Owner {
 public:
  /// Becomes the first owner of a new object, or one of an immortal one.
  explicit Owner(const Counted* object) noexcept : object_(object) {}
  Owner(const Owner& other) noexcept : object_(other.object_) { object_->add_owner(); }
  Owner& operator=(const Owner& other) noexcept {
    if (this != &other && object_ != other.object_) {
      Owner copy(other);
      std::swap(object_, copy.object_);
    }
    return *this;
  }
  ~Owner() { object_->drop_owner(); }

  [[nodiscard]] const Counted& operator*() const noexcept { return *object_; }
  bool operator==(const Owner&) const noexcept = default;

 private:
  const Counted* object_;
};

}  // namespace sumset::detail
