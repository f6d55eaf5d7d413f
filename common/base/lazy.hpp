#pragma once

#include <atomic>
#include <memory>

namespace sumset::detail {

/// A value that is made when it is first asked for, by any thread. Threads that ask at once each make it, and one
/// wins. So none waits for another, which could not be stopped, and a failure leaves it unmade.
template <class T>
class Lazy {
 public:
  Lazy() noexcept = default;
  Lazy(const Lazy&) = delete;
  Lazy& operator=(const Lazy&) = delete;
  ~Lazy() { delete value_.load(std::memory_order_acquire); }

  template <class Make>
  const T& get(Make make) const {
    const T* const known = value_.load(std::memory_order_acquire);
    return known != nullptr ? *known : publish(make);
  }

 private:
  template <class Make>
  [[gnu::noinline]] const T& publish(Make make) const {
    std::unique_ptr<const T> made(new T(make()));
    const T* first = nullptr;
    return value_.compare_exchange_strong(first, made.get(), std::memory_order_acq_rel) ? *made.release() : *first;
  }

  mutable std::atomic<const T*> value_ = nullptr;
};

}  // namespace sumset::detail
