#pragma once

#include <pthread.h>

#include <new>
#include <utility>

// sumset may be called at any time: from the destructor of a static or thread-local object, or by a thread that is
// still at work while the process exits. So it has no static or thread-local object with a destructor, and uses these.

namespace sumset::detail {

/// For a static object that is never destroyed.
template <class T>
class Immortal {
 public:
  explicit Immortal(T value) { new (storage_) T(std::move(value)); }
  const T& operator*() const { return *std::launder(reinterpret_cast<const T*>(storage_)); }
  const T* operator->() const { return &**this; }

 private:
  alignas(T) unsigned char storage_[sizeof(T)];
};

/// Each thread's own `T`, made when it is first asked for. It is destroyed when the thread ends, after all of the
/// thread's C++ objects, and is made again if it is needed after that. The main thread's lasts through the exit.
template <class T>
class PerThread {
 public:
  /// Null if there is no memory for it.
  static T* find() noexcept { return object_ != nullptr ? object_ : create(); }
  static T& get() {
    if (T* const object = find()) return *object;
    throw std::bad_alloc();
  }

 private:
  static T* create() noexcept {
    static pthread_key_t key;
    static const bool has_key = pthread_key_create(&key, [](void*) { delete std::exchange(object_, nullptr); }) == 0;
    if (has_key && pthread_setspecific(key, &key) == 0) object_ = new (std::nothrow) T;
    return object_;
  }

  static inline constinit thread_local T* object_ = nullptr;
};

}  // namespace sumset::detail
