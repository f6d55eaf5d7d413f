#pragma once

#include "python/src/values.hpp"

namespace sumset::python {

/// None keeps every term, and an int is a limit on the total degree.
Truncation to_truncation(nb::handle value);
Options to_options(const nb::kwargs& keywords);

template <class Enum>
Enum to_choice(std::string_view name, const char* what) {
  std::string all;
  for (int k = 0; !to_string(static_cast<Enum>(k)).empty(); ++k) {
    if (to_string(static_cast<Enum>(k)) == name) return static_cast<Enum>(k);
    all.append(k == 0 ? "" : ", ").append(to_string(static_cast<Enum>(k)));
  }
  throw InputError(std::string(what) + " must be one of " + all + ", not '" + std::string(name) + "'");
}

/// Calls `bind(name, operation)` for the four basic operators and their reflections. An operation takes `self` first.
template <class Bind>
void for_each_field_operator(Bind bind) {
  bind("__add__", std::plus());
  bind("__radd__", std::plus());
  bind("__mul__", std::multiplies());
  bind("__rmul__", std::multiplies());
  bind("__sub__", std::minus());
  bind("__rsub__", [](const auto& f, const auto& g) { return g - f; });
  bind("__truediv__", std::divides());
  bind("__rtruediv__", [](const auto& f, const auto& g) { return g / f; });
}

/// For a loop that makes Python objects, and so has to keep the GIL.
inline void check_signals(std::size_t index) {
  if (index % 4096 == 0 && PyErr_CheckSignals() != 0) throw nb::python_error();
}

/// Runs `body` without the GIL, and with options that stop it when a signal's handler raises, as that of Ctrl-C does.
void run_released(Options options, const std::function<void(const Options&)>& body);

template <class Body>
auto released(Options options, Body body) {
  std::optional<decltype(body(options))> result;
  run_released(std::move(options), [&](const Options& stoppable) { result.emplace(body(stoppable)); });
  return std::move(result).value();
}

template <class Body>
auto released(const nb::kwargs& keywords, Body body) {
  return released(to_options(keywords), body);
}

// For fewer terms or term products, giving up the GIL would cost more than it is worth.
constexpr double kQuickSteps = 2000;

/// For an operation that takes no options.
template <class Body>
auto released_if_long(double steps, Body body) {
  return steps < kQuickSteps ? body() : released(Options(), [&](const Options& /*in force*/) { return body(); });
}

}  // namespace sumset::python
