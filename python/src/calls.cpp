#include "python/src/calls.hpp"

#include <sys/syscall.h>
#include <unistd.h>

#include <csignal>

#include "common/base/stop.hpp"

namespace sumset::python {
namespace {

struct sigaction pythons_action {};

/// Nobody registers a callback with it, so asking it to stop touches only atomics and is safe in a signal handler.
std::stop_source& interrupted() {
  static std::stop_source source;
  return source;
}

extern "C" void stop_at_signal(int signal) {
  pythons_action.sa_handler(signal);
  interrupted().request_stop();
}

/// Python only notes a signal until it runs again. While this lives, SIGINT also stops the library.
class Interruption {
 public:
  Interruption() {
    if (syscall(SYS_gettid) != getpid()) return;  // as in Python, the main thread alone is interrupted
    sigaction(SIGINT, nullptr, &pythons_action);
    if (pythons_action.sa_handler == SIG_DFL || pythons_action.sa_handler == SIG_IGN ||
        (pythons_action.sa_flags & SA_SIGINFO) != 0)
      return;
    if (interrupted().stop_requested()) interrupted() = {};
    struct sigaction ours = pythons_action;
    ours.sa_handler = stop_at_signal;
    installed_ = sigaction(SIGINT, &ours, nullptr) == 0;
  }
  Interruption(const Interruption&) = delete;
  Interruption& operator=(const Interruption&) = delete;
  ~Interruption() {
    if (installed_) sigaction(SIGINT, &pythons_action, nullptr);
  }

  [[nodiscard]] std::stop_token token() const { return installed_ ? interrupted().get_token() : std::stop_token(); }

 private:
  bool installed_ = false;
};

}  // namespace

// If the program's own handler raises nothing, the signal was not meant to end the call, which then starts over.
void run_released(Options options, const std::function<void(const Options&)>& body) {
  while (true) {
    try {
      const Interruption interruption;
      options.stop = interruption.token();
      const nb::gil_scoped_release release;
      const detail::StopScope scope(options.stop);
      return body(options);
    } catch (const Cancelled&) {
      if (!options.stop.stop_requested()) throw;
    }
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
  }
}

Truncation to_truncation(nb::handle value) {
  if (value.is_none()) return Truncation::none();
  if (nb::isinstance<Truncation>(value)) return nb::cast<Truncation>(value);
  std::int64_t degree = 0;
  if (!nb::try_cast(value, degree)) throw nb::type_error("a truncation is a Truncation, a total degree or None");
  return Truncation::degree(degree);
}

Options to_options(const nb::kwargs& keywords) {
  Options options;
  for (const auto& keyword : keywords) {
    const auto name = nb::cast<std::string>(keyword.first);
    const auto read = [&](const char* known, auto& field) {
      if (name != known) return false;
      using Field = std::remove_reference_t<decltype(field)>;
      std::conditional_t<std::is_enum_v<Field>, std::string, Field> value{};
      if (!nb::try_cast(keyword.second, value))
        throw nb::type_error(("the option '" + name + "' cannot have that value").c_str());
      if constexpr (std::is_enum_v<Field>) {
        field = to_choice<Field>(value, known);
      } else {
        field = value;
      }
      return true;
    };
    if (name == "gpu" && nb::isinstance<nb::bool_>(keyword.second)) {
      options.gpu = nb::cast<bool>(keyword.second) ? Gpu::on : Gpu::off;
    } else if (!(read("engine", options.engine) || read("merge", options.merge) || read("threads", options.threads) ||
                 read("groups", options.groups) || read("gpu", options.gpu) || read("gpu_memory", options.gpu_memory) ||
                 read("memory", options.memory) || read("assume_exact", options.assume_exact))) {
      throw nb::type_error(("there is no option '" + name + "'").c_str());
    }
  }
  return options;
}

}  // namespace sumset::python
