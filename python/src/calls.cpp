#include "python/src/calls.hpp"

#include <nanobind/stl/optional.h>
#include <unistd.h>

#include "common/base/guard.hpp"

namespace sumset::python {
namespace {

/// Cheap, and right to a few milliseconds.
std::int64_t milliseconds() {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
  return now.tv_sec * 1000 + now.tv_nsec / 1'000'000;
}

/// The function lives as long as the call's keywords. The library calls it on the calling thread, without the GIL.
std::function<void(double)> to_progress(nb::handle function) {
  if (function.is_none()) return nullptr;
  const nb::handle advance = helper("sumset._calls", "advance");  // its module keeps it alive
  const bool is_bar = PyCallable_Check(function.ptr()) == 0;
  if (is_bar && !(nb::hasattr(function, "update") && nb::hasattr(function, "total")))
    throw nb::type_error("the option 'progress' takes a function of the finished share, or a bar of tqdm");
  return [function, advance, is_bar, thread = PyThreadState_Get(), next = std::int64_t{0}](double share) mutable {
    if (share < 1 && milliseconds() < next) return;
    PyEval_RestoreThread(thread);
    // An exception waits in the thread's state, as that of a signal's handler does.
    if (PyErr_Occurred() == nullptr) {
      const nb::object value = nb::steal(PyFloat_FromDouble(share));
      const std::array arguments{function.ptr(), value.ptr()};
      if (value.is_valid())
        Py_XDECREF(PyObject_Vectorcall((is_bar ? advance : function).ptr(), &arguments[is_bar ? 0 : 1], is_bar ? 2 : 1,
                                       nullptr));
    }
    const bool has_raised = PyErr_Occurred() != nullptr;
    PyEval_SaveThread();
    if (has_raised) throw Cancelled();
    constexpr std::int64_t kPause = 20;
    next = milliseconds() + kPause;
  };
}

constexpr std::int64_t kLeastPause = 10;
constexpr std::int64_t kLongestPause = 200;

}  // namespace

Interruptible::Interruptible(bool release_at_once)
    : stop_(spare_ ? std::move(spare_) : std::make_unique<Stop>()),
      thread_(release_at_once ? PyEval_SaveThread() : nullptr) {}

Interruptible::~Interruptible() {
  if (thread_ != nullptr) PyEval_RestoreThread(thread_);
  if (!stop_->token.stop_requested()) spare_ = std::move(stop_);
}

void Interruptible::poll() noexcept {
  const std::int64_t now = milliseconds();
  if (next_ == 0) next_ = now + kLeastPause;
  if (now < next_) return;
  next_ = std::numeric_limits<std::int64_t>::max();
  if (thread_ == nullptr) thread_ = PyEval_SaveThread();
  if (gettid() != getpid()) return;  // only the main thread runs handlers
  const detail::CallbackScope callback;
  PyEval_RestoreThread(thread_);
  // Other Python threads may be slow to hand over the GIL, and waiting for it should stay a small share of the time.
  const std::int64_t pause = std::clamp<std::int64_t>(20 * (milliseconds() - now), kLeastPause, kLongestPause);
  const bool raised = PyErr_CheckSignals() != 0;  // the exception waits in the thread's state
  thread_ = PyEval_SaveThread();
  if (raised) {
    stop_->source.request_stop();
  } else {
    next_ = milliseconds() + pause;
  }
}

void run_released(Options options, const std::function<void(const Options&)>& body) {
  // Other Python threads may look at the caller's report, so it changes only under the GIL.
  Plan ran;
  Plan* const report = options.report;
  if (report != nullptr) options.report = &ran;
  interruptibly(true, [&](const std::stop_token& token) {
    options.stop = token;
    body(options);
    if (options.progress) options.progress(1);
    return true;
  });
  if (report != nullptr) *report = std::move(ran);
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
    } else if (name == "progress") {
      options.progress = to_progress(keyword.second);
    } else if (name == "report") {
      if (!nb::try_cast(keyword.second, options.report))
        throw nb::type_error("the option 'report' takes a Plan, such as Plan()");
    } else if (!(read("engine", options.engine) || read("merge", options.merge) || read("threads", options.threads) ||
                 read("groups", options.groups) || read("gpu", options.gpu) || read("gpu_memory", options.gpu_memory) ||
                 read("memory", options.memory) || read("assume_exact", options.assume_exact) ||
                 read("verify", options.verify) || read("gpu_device", options.gpu_device) ||
                 read("pinning", options.pinning) || read("intervals", options.intervals) ||
                 read("gpu_block_threads", options.gpu_block_threads))) {
      throw nb::type_error(("there is no option '" + name + "'; help(sumset) lists them").c_str());
    }
  }
  return options;
}

}  // namespace sumset::python
