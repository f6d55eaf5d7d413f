#pragma once

#include <cxxabi.h>
#include <unistd.h>

namespace sumset::python {

[[noreturn]] inline void sleep_through_exit() noexcept {
  while (true) pause();
}

/// While the interpreter exits, it ends any other thread that asks for the GIL by unwinding its stack. Our frames would
/// abort, or free Python objects without the GIL. So a call that may ask for the GIL goes through here, and such a
/// thread sleeps instead, as Python's own do from version 3.14.
template <class Call>
auto surviving_exit(Call call) noexcept {
  try {
    return call();
  } catch (const abi::__forced_unwind&) {
    sleep_through_exit();
  }
}

}  // namespace sumset::python
