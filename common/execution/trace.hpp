#pragma once

#include <atomic>
#include <optional>
#include <sumset/options.hpp>

#include "common/base/words.hpp"

namespace sumset::detail {

/// What has really run during one call. The code that runs writes it, so a report cannot merely repeat a plan.
class Trace {
 public:
  /// Any thread may call it.
  void enter(Method method) {
    if (method != Method::none) methods_.fetch_or(bit(method), std::memory_order_relaxed);
  }
  [[nodiscard]] bool has(Method method) const { return (methods_.load(std::memory_order_relaxed) & bit(method)) != 0; }

  void set_plan(Plan ran, Method method) {
    ran.method = method;
    ran.steps.reserve(kWordBits);  // so that `move_to` cannot fail
    plan = std::move(ran);
  }
  /// Leaves the report as it is if nothing has run that has a plan.
  void move_to(Plan& report) noexcept {
    if (!plan) return;
    for (u64 rest = methods_; rest != 0; rest &= rest - 1)
      plan->steps.push_back(static_cast<Method>(std::countr_zero(rest)));
    report = *std::move(plan);
  }

  /// Of the call's own operation, or of the last if it has several.
  std::optional<Plan> plan;

 private:
  static constexpr size_t kWordBits = 64;
  static u64 bit(Method method) { return u64{1} << static_cast<unsigned>(method); }

  std::atomic<u64> methods_ = 0;
};

}  // namespace sumset::detail
