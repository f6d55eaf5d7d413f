#include "common/base/passes.hpp"

#include <utility>

#include "common/base/stop.hpp"

namespace sumset::detail {
namespace {

constinit thread_local Helpers* own_helpers = nullptr;

}  // namespace

HelperScope::HelperScope(Helpers* helpers) noexcept : outer_(std::exchange(own_helpers, helpers)) {}
HelperScope::~HelperScope() { own_helpers = outer_; }

unsigned threads_at_hand() { return own_helpers != nullptr ? own_helpers->threads() : 1; }

void share_among(size_t most, const std::function<void(size_t)>& work) {
  if (most == 0) return;
  own_helpers != nullptr ? own_helpers->for_members(std::min<size_t>(most, own_helpers->threads()), work) : work(0);
}

void share_out(size_t count, const std::function<void(size_t)>& body) {
  if (own_helpers != nullptr) return own_helpers->for_each(count, body);
  for (size_t index = 0; index < count; ++index) {
    poll_stop();
    body(index);
  }
}

}  // namespace sumset::detail
