#pragma once

#include "common/base/stop.hpp"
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

/// While one lives, the library looks for signals whenever it looks for a stop, and gives up the GIL once the call has
/// turned out to be long. The computation goes on after a signal, unless a handler has raised an exception.
class Interruptible final : detail::StopPoller {
 public:
  explicit Interruptible(bool release_at_once);
  ~Interruptible() override;

  [[nodiscard]] const std::stop_token& token() const { return stop_->token; }
  void poll() noexcept override;

 private:
  struct Stop {
    std::stop_source source;
    std::stop_token token = source.get_token();
  };
  /// A new one would cost a small call an allocation, so each call hands its own on to the next. The GIL guards it.
  static inline std::unique_ptr<Stop> spare_;

  std::unique_ptr<Stop> stop_;
  std::int64_t next_ = 0;
  PyThreadState* thread_;
};

/// Runs `body`, and throws what a signal's handler has raised in the meantime.
template <class Body>
auto interruptibly(bool release_at_once, Body body) {
  auto result = [&] {
    try {
      const Interruptible call(release_at_once);
      const detail::StopScope scope(call.token());
      return body(call.token());
    } catch (...) {
      if (PyErr_Occurred() == nullptr) throw;
    }
    throw nb::python_error();
  }();
  if (PyErr_Occurred() != nullptr) throw nb::python_error();
  return result;
}

/// As `released`, but a call without options on operands of few steps keeps the GIL until it has turned out to be long.
template <class Body>
auto released_unless_quick(double steps, const nb::kwargs* keywords, Body body) {
  const bool has_options = keywords != nullptr && !keywords->empty();
  if (has_options || steps >= kQuickSteps) return released(has_options ? to_options(*keywords) : Options(), body);
  return interruptibly(false, [&](const std::stop_token& /*in force*/) { return body(Options()); });
}
/// The steps of a quadratic method.
inline double product_steps(P f, P g) { return static_cast<double>(f.size()) * static_cast<double>(g.size()); }

/// For an operation that takes no options. Its steps tell all about its time only if its numbers are floats: a few
/// exact terms may have high degrees or a million digits.
template <class Body>
auto released_if_long(double steps, Body body, bool are_floats = false) {
  if (are_floats && steps < kQuickSteps) return body();
  return interruptibly(steps >= kQuickSteps, [&](const std::stop_token& /*in force*/) { return body(); });
}

/// For an operation that goes once through the terms.
template <class Body>
auto in_one_pass(P f, Body body) {
  return released_if_long(static_cast<double>(f.size()), body);
}

}  // namespace sumset::python
