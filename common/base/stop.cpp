#include "common/base/stop.hpp"

#include <sumset/error.hpp>
#include <utility>

namespace sumset::detail {
namespace {

constinit thread_local ThreadContext own_context;
constinit thread_local StopPoller* poller = nullptr;

}  // namespace

ThreadContext& thread_context() noexcept { return own_context; }

StopPoller::StopPoller() noexcept : slot_(poller), outer_(std::exchange(slot_, this)) {}

bool stop_requested() noexcept {
  const ThreadContext& context = own_context;
  for (const Failure* failure = context.failure; failure != nullptr; failure = failure->outer) {
    if (failure->happened.load(std::memory_order_relaxed)) return true;
  }
  if (context.stop == nullptr) return false;
  if (poller != nullptr) poller->poll();
  return context.stop->stop_requested();
}

void poll_stop() {
  if (stop_requested()) throw Cancelled();
}

}  // namespace sumset::detail
