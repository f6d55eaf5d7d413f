#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <sumset/elementary.hpp>
#include <sumset/integer.hpp>

namespace sumset::detail {

struct NamedFunction {
  std::string_view name;
  Elementary function;
};

/// A function of an integer, such as sinh(1).
struct FunctionOfInteger {
  Elementary function;
  Integer argument;
};

/// The functions that a text can call.
inline constexpr std::array kNamedFunctions{
#define SUMSET_ROW(name, description) NamedFunction{#name, Elementary::name},
    SUMSET_FOR_EACH_FUNCTION(SUMSET_ROW)
#undef SUMSET_ROW
        NamedFunction{"ln", Elementary::log},
    NamedFunction{"arcsin", Elementary::asin}, NamedFunction{"arccos", Elementary::acos},
    NamedFunction{"arctan", Elementary::atan}};

/// With an integer in its bracket a function is read as an indexed name, since a ring may have a variable sinh(1). It
/// is evaluated where the ring has no such variable.
inline std::optional<FunctionOfInteger> as_function_of_integer(std::string_view name) {
  const std::size_t bracket = name.find('(');
  if (bracket == std::string_view::npos || name.back() != ')') return std::nullopt;
  const std::string_view argument = name.substr(bracket + 1, name.size() - bracket - 2);
  if (argument.find_first_not_of("-0123456789") != std::string_view::npos) return std::nullopt;
  for (const NamedFunction& named : kNamedFunctions) {
    if (named.name == name.substr(0, bracket)) return {{named.function, Integer(argument)}};
  }
  return std::nullopt;
}

}  // namespace sumset::detail
