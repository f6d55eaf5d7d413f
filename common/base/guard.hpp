#pragma once

#include <sumset/detail/allocating.hpp>

#include "common/base/float_scope.hpp"
#include "common/base/stop.hpp"

namespace sumset::detail {

/// Runs the body of a public function: as `allocating`, and in the default floating-point state.
template <class Body>
decltype(auto) guarded(Body&& body) {
  const FloatScope floats;
  // Not inlined, since compilers move arithmetic across a change of that state.
  return [&]() __attribute__((noinline))->decltype(auto) { return allocating(body); }
  ();
}

template <class Body>
[[gnu::noinline]] auto guarded_out_of_line(Body body) {
  return guarded(body);
}

/// As `guarded`, for a few operations on floats, which its second look at the floating-point state would make take half
/// as long again. They may leave flags such as that for overflow set.
template <class Body>
[[gnu::always_inline]] inline auto lightly_guarded(Body body) {
  if (FloatScope::is_needless()) [[likely]]
    return allocating(body);
  return guarded_out_of_line(body);
}

/// Surrounds a user's callback. Its own calls know nothing of the operation's threads and stop token, and what it does
/// to the floating-point state does not reach the operation.
class CallbackScope {
  ContextScope alone_{ThreadContext()};
  FloatScope floats_;
};

}  // namespace sumset::detail
