#pragma once

#include "api/access.hpp"

namespace sumset::test {

/// Holds what a `TestCall` refers to.
struct TestStage {
  detail::Stage own_stage;
};

/// A call as `api` makes it, perhaps on a machine that is only described.
class TestCall : TestStage, public detail::CallScope {
 public:
  explicit TestCall(const Options& options) : TestCall(options, detail::Stage()) {}
  TestCall(const Options& options, const detail::Platform& platform)
      : TestCall(options, detail::Stage{&platform, platform.cores}) {}
  TestCall(const Options& options, detail::Stage stage) : TestStage{std::move(stage)}, CallScope(options, &own_stage) {
    if (needs_gpu()) require_gpu(*this);
  }
};

inline constexpr std::array kGpuEngines{Engine::gpu_tile, Engine::gpu_sort, Engine::gpu_tree};

inline bool has_step(const Plan& report, Method method) { return std::ranges::count(report.steps, method) != 0; }

}  // namespace sumset::test
