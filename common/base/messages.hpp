#pragma once

#include <fmt/format.h>

#include <string>
#include <sumset/error.hpp>

namespace sumset::detail {

/// Throws an error of that type. The message is formatted as by `fmt::format`, and the code for that stays out of the
/// caller's way.
template <class Kind, class... Values>
[[noreturn, gnu::cold, gnu::noinline]] void fail(fmt::format_string<const Values&...> text, const Values&... values) {
  throw Kind(fmt::format(text, values...));
}

}  // namespace sumset::detail
