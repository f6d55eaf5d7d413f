#pragma once

#include <cstddef>
#include <stop_token>
#include <sumset/export.hpp>

namespace sumset::detail {

/// Lets the passes over terms, which take no options, see the stop token of the call that their thread works for.
/// It is exported so that the Python module can stop operators too.
class SUMSET_API StopScope {
 public:
  /// A token that cannot stop leaves the enclosing one in force.
  explicit StopScope(const std::stop_token& token) : active_(token.stop_possible()) {
    if (active_) outer_ = exchange(&token);
  }
  /// Hides the token from a user's callback, whose own calls must not fail for it.
  explicit StopScope(std::nullptr_t) : active_(true), outer_(exchange(nullptr)) {}
  StopScope(const StopScope&) = delete;
  StopScope& operator=(const StopScope&) = delete;
  ~StopScope() {
    if (active_) exchange(outer_);
  }

 private:
  static const std::stop_token* exchange(const std::stop_token* token) noexcept;

  bool active_;
  const std::stop_token* outer_ = nullptr;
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
  virtual ~StopPoller();

 private:
  StopPoller* outer_;
};

/// Whether this thread's call has been asked to stop.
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
