#pragma once

#include <chrono>
#include <cstddef>

#include "common/base/thread_context.hpp"

namespace sumset::detail {

/// How often a waiting thread looks whether the operation has been given up.
constexpr std::chrono::milliseconds kPatience{10};

/// While it lives, the thread obeys a stop token. It is for the operations that have no `Execution`.
class StopScope : ContextScope {
 public:
  /// A token that cannot stop leaves the enclosing one in force.
  explicit StopScope(const std::stop_token& token) {
    if (token.stop_possible()) own_.stop = &token;
  }
  /// For a step that must not be left half done.
  explicit StopScope(std::nullptr_t) {
    own_.stop = nullptr;
    own_.failure = nullptr;
  }
};

/// While one lives, its thread calls `poll` whenever it looks for a stop. That lets the Python module run signal
/// handlers in the middle of a call, and request a stop only if one of them raises.
class SUMSET_API StopPoller {
 public:
  StopPoller(const StopPoller&) = delete;
  StopPoller& operator=(const StopPoller&) = delete;

  virtual void poll() noexcept = 0;

 protected:
  StopPoller() noexcept;
  virtual ~StopPoller() { slot_ = outer_; }

 private:
  StopPoller*& slot_;
  StopPoller* outer_;
};

/// Whether this thread's call has been asked to stop, or another of its threads has failed.
bool stop_requested() noexcept;

/// Throws Cancelled if so. Callers must bear that as they bear a failed allocation.
SUMSET_API void poll_stop();

/// The same for a loop, at every few hundred values of its index.
inline void poll_stop(std::size_t index) {
  constexpr std::size_t kPeriod = 512;
  if (index % kPeriod == kPeriod - 1) [[unlikely]] {
    poll_stop();
  }
}

/// The same before a loop that is too tight for that, unless it is short.
inline void poll_stop_before(std::size_t length) {
  constexpr std::size_t kShort = 4096;
  if (length > kShort) poll_stop();
}

/// Calls `body(begin, end)` on the parts of a range, and polls between them. It suits tight loops that write fresh
/// memory, whose first touch can take far longer than the loop itself.
template <class Body>
void in_stoppable_steps(std::size_t length, Body body) {
  constexpr std::size_t kStep = std::size_t{1} << 18;
  for (std::size_t begin = 0; begin < length; begin += kStep) {
    if (begin != 0) poll_stop();
    body(begin, length - begin < kStep ? length : begin + kStep);
  }
}

}  // namespace sumset::detail
