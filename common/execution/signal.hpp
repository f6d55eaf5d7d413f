#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "common/base/stop.hpp"

namespace sumset::detail {

/// Lets threads wait for a condition on atomics. A waiter yields a few times and then sleeps, so that many threads can
/// share one core, and it gives up when the operation does.
class Signal {
 public:
  /// Call after every change that a waiter may be waiting for.
  void raise() {
    // Taking the lock orders this after the check of any waiter that is about to sleep.
    { const std::lock_guard lock(mutex_); }
    changed_.notify_all();
  }

  template <class Condition>
  void wait(Condition holds) {
    constexpr int kYields = 256;
    for (int k = 0; k < kYields; ++k) {
      if (holds()) return;
      poll_stop();
      std::this_thread::yield();
    }
    std::unique_lock lock(mutex_);
    while (!holds()) {
      poll_stop();
      changed_.wait_for(lock, kPatience);
    }
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
};

}  // namespace sumset::detail
