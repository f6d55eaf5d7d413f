#pragma once

#include <pthread.h>

#include <functional>
#include <span>
#include <vector>

namespace sumset::detail {

/// The processors that the calling thread may run on; never none.
std::vector<unsigned> allowed_cpus();

/// Keeps the calling thread on some processors while it lasts. If the system refuses, the thread runs as before.
class Pin {
 public:
  /// With no processors, nothing changes.
  explicit Pin(std::span<const unsigned> cpus);
  Pin(const Pin&) = delete;
  Pin& operator=(const Pin&) = delete;
  ~Pin();

 private:
  std::vector<unsigned long> previous_;  // empty unless the pin took
};

/// A thread that begins on another processor than its creator, and is joined when this ends. Left to itself, Linux
/// often queues a new thread behind its creator for milliseconds. The body must not throw.
class EagerThread {
 public:
  /// Throws std::system_error.
  explicit EagerThread(std::function<void()> body);
  EagerThread(const EagerThread&) = delete;
  EagerThread& operator=(const EagerThread&) = delete;
  ~EagerThread();

 private:
  std::function<void()> body_;
  std::vector<unsigned long> allowed_;  // which the thread goes back to once it runs
  pthread_t thread_{};
};

}  // namespace sumset::detail
