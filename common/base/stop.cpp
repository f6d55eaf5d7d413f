#include "common/base/stop.hpp"
#include "common/base/passes.hpp"

#include <sumset/error.hpp>
#include <utility>

namespace sumset::detail {
namespace {

constinit thread_local const std::stop_token* current = nullptr;
constinit thread_local StopPoller* poller = nullptr;

}  // namespace

const std::stop_token* StopScope::exchange(const std::stop_token* token) noexcept {
  return std::exchange(current, token);
}

StopPoller::StopPoller() noexcept : outer_(std::exchange(poller, this)) {}

StopPoller::~StopPoller() { poller = outer_; }

bool stop_requested() noexcept {
  if (current == nullptr) return false;
  if (poller != nullptr) {
    const HelperScope alone(nullptr);  // a signal's handler may call the library
    poller->poll();
  }
  return current->stop_requested();
}

void poll_stop() {
  if (stop_requested()) throw Cancelled();
}

}  // namespace sumset::detail
