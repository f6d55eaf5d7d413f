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

void poll_stop() {
  if (current != nullptr && current->stop_requested()) throw Cancelled();
}

}  // namespace sumset::detail
