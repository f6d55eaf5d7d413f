#pragma once

#include <functional>

#include "common/base/passes.hpp"
#include "cpu/threads/signal.hpp"

namespace sumset::detail {

/// Runs `work(0)` on the calling thread and `work(1)` to `work(threads - 1)` on new ones, and waits for all.
/// The first exception makes the monitor stop the others, and is thrown again here.
///
/// No thread outlives a call. So callers never compete for a pool, and a process may fork between calls.
void run_team(unsigned threads, Monitor& monitor, const std::function<void(unsigned)>& work);

/// Threads that stay together for many short parallel loops. Only the thread that made it starts them.
class Team final : public Helpers {
 public:
  /// Calls `lead` with a team of that size, which also helps with its passes over terms.
  static void run(unsigned threads, Monitor& monitor, const std::function<void(Team&)>& lead);

  [[nodiscard]] unsigned threads() const override { return threads_; }

  void for_each(size_t count, const std::function<void(size_t)>& body) override;

 private:
  explicit Team(Monitor& monitor) : monitor_(monitor) {}

  void follow();
  void work() noexcept;

  Monitor& monitor_;
  unsigned threads_ = 1;
  std::mutex mutex_;  // guards all that follows, but for reading the atomics
  Signal signal_;
  bool open_ = false;  // whether the current loop may still be joined
  const std::function<void(size_t)>* body_ = nullptr;
  size_t count_ = 0;
  std::exception_ptr failure_;
  std::atomic<size_t> next_ = 0;     // relaxed: it hands out numbers and publishes nothing
  std::atomic<size_t> loops_ = 0;    // begun so far
  std::atomic<size_t> helping_ = 0;  // released by each helper that leaves, with all that it wrote
  std::atomic<bool> over_ = false;
};

}  // namespace sumset::detail
