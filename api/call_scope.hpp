#pragma once

#include "algebra/core/call.hpp"
#include "common/base/guard.hpp"
#include "dispatch/analysis/platform.hpp"

// Where a user's `Options` end. Everything below `api` sees the `Execution` that is made from them here.
namespace sumset::detail {

/// The execution of one call. While it lives, the thread works for it. At its end the report is filled in.
class CallScope : public Execution {
 public:
  explicit CallScope(const Options& options, const Stage* stage = nullptr)
      : Execution(options, options.report != nullptr ? &trace_ : nullptr, stage), report_(options.report) {}
  CallScope(const CallScope&) = delete;
  CallScope& operator=(const CallScope&) = delete;
  ~CallScope() {
    if (report_ != nullptr) trace_.move_to(*report_);
  }

 private:
  Plan* report_;
  Trace trace_;
  ExecutionScope scope_{*this};
};

/// Runs the body of a public function that takes options, as `body(execution)`. It is for work that never goes to a
/// GPU, whatever the options say of that.
template <class Body>
decltype(auto) executing_on_host(const Options& options, Body body) {
  return guarded([&]() -> decltype(auto) {
    const CallScope execution(options);
    if (options.stop.stop_requested()) throw Cancelled();
    return body(static_cast<const Execution&>(execution));
  });
}

/// The same for any work. It is refused if a GPU is insisted on, and there is none.
template <class Body>
decltype(auto) executing(const Options& options, Body body) {
  return executing_on_host(options, [&](const Execution& execution) -> decltype(auto) {
    if (execution.needs_gpu()) require_gpu(execution);
    return body(execution);
  });
}

/// The same as `body(call)`.
template <class Body>
auto calling(const PolynomialRing& ring, const Truncation& truncation, const Options& options, Body body) {
  return executing(options, [&](const Execution& execution) {
    return body(Call{ring, Cutoff(ring, truncation), execution});
  });
}
template <class Body>
auto calling(const PolynomialRing& ring, const Options& options, Body body) {
  return calling(ring, Truncation::none(), options, body);
}

/// For an operator, which takes no options. It may use all threads, and no GPU.
template <class Body>
decltype(auto) executing(Body body) {
  return guarded([&]() -> decltype(auto) {
    const Execution execution;
    const ExecutionScope scope(execution);
    return body(execution);
  });
}

}  // namespace sumset::detail
