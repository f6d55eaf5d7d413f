#pragma once

// Assertions state the library's own invariants; bad input gets an ordinary error instead. They are always compiled, so
// that the tests run the very code that users get, and are checked only if SUMSET_ASSERTIONS=1 is in the environment.

namespace sumset::detail {

extern const bool assertions_enabled;

/// Throws Error, because the library never aborts.
[[noreturn]] void fail_assertion(const char* condition, const char* function);

}  // namespace sumset::detail

#define SUMSET_ASSERT(condition)                                           \
  do {                                                                     \
    if (::sumset::detail::assertions_enabled && !(condition)) [[unlikely]] \
      ::sumset::detail::fail_assertion(#condition, __func__);              \
  } while (false)
