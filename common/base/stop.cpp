#include "common/base/stop.hpp"

#include <sumset/error.hpp>
#include <utility>

namespace sumset::detail {
namespace {

constinit thread_local const std::stop_token* current = nullptr;

}  // namespace

const std::stop_token* StopScope::exchange(const std::stop_token* token) noexcept {
  return std::exchange(current, token);
}

bool stop_requested() noexcept { return current != nullptr && current->stop_requested(); }

void poll_stop() {
  if (stop_requested()) throw Cancelled();
}

}  // namespace sumset::detail
