#pragma once

#include <new>
#include <stdexcept>
#include <sumset/error.hpp>

namespace sumset::detail {

[[noreturn]] SUMSET_API void throw_out_of_memory();

/// Turns a failed allocation in the body into a ResourceError.
template <class Body>
[[gnu::always_inline]] inline decltype(auto) allocating(Body&& body) {
  try {
    return body();
  } catch (const std::bad_alloc&) {
    throw_out_of_memory();
  } catch (const std::length_error&) {
    throw_out_of_memory();
  }
}

}  // namespace sumset::detail
