#pragma once

#include <new>
#include <stdexcept>
#include <sumset/error.hpp>

#include "common/base/stop.hpp"

namespace sumset::detail {

[[noreturn]] void throw_out_of_memory();

/// Runs the body of a public function, so that a failed allocation leaves it as a ResourceError.
template <class Body>
decltype(auto) guarded(Body&& body) {
  try {
    return body();
  } catch (const std::bad_alloc&) {
    throw_out_of_memory();
  } catch (const std::length_error&) {
    throw_out_of_memory();
  }
}

/// The same for one that can be stopped.
template <class Body>
decltype(auto) guarded(const std::stop_token& stop, Body&& body) {
  const StopScope scope(stop);
  return guarded(body);
}

}  // namespace sumset::detail
