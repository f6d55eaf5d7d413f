#pragma once

#include <array>
#include <charconv>
#include <cstdint>
#include <optional>
#include <string_view>
#include <sumset/elementary.hpp>

namespace sumset::detail {

struct NamedFunction {
  std::string_view name;
  Elementary function;
};

/// A function of an integer, such as sinh(1).
struct FunctionOfInteger {
  Elementary function;
  std::int64_t argument;
};

/// The functions that a text can call.
inline constexpr std::array kNamedFunctions{
#define SUMSET_ROW(name, description) NamedFunction{#name, Elementary::name},
    SUMSET_FOR_EACH_ELEMENTARY(SUMSET_ROW)
#undef SUMSET_ROW
        NamedFunction{"ln", Elementary::log},
    NamedFunction{"arcsin", Elementary::asin}, NamedFunction{"arccos", Elementary::acos},
    NamedFunction{"arctan", Elementary::atan}};

/// With an integer in its bracket, any function after these first ones is read as an indexed name: a ring may have a
/// variable sinh(1). It is evaluated only under a truncation, in a ring that has no such variable.
constexpr std::size_t kFunctionsThatAreNoNames = 7;

inline std::optional<FunctionOfInteger> as_function_of_integer(std::string_view name) {
  const std::size_t bracket = name.find('(');
  if (bracket == std::string_view::npos || name.back() != ')') return std::nullopt;
  std::int64_t argument = 0;
  const auto [end, error] = std::from_chars(&name[bracket + 1], &name.back(), argument);
  for (const NamedFunction& named : kNamedFunctions) {
    if (named.name == name.substr(0, bracket) && end == &name.back() && error == std::errc())
      return {{named.function, argument}};
  }
  return std::nullopt;
}

}  // namespace sumset::detail
