#pragma once

#include "dispatch/candidates/intervals.hpp"
#include "dispatch/planner.hpp"

namespace sumset::detail {

/// Plans and runs a product.
Numerators run_product(const Product& product, const Execution& execution);

/// Returns `attempt(execution)`. If a GPU that nobody insisted on fails, the attempt is made once more without GPUs,
/// and the report says why.
template <class Attempt>
auto with_host_fallback(const Execution& execution, Attempt attempt) {
  try {
    return attempt(execution);
  } catch (const gpu::DeviceError& error) {
    if (execution.needs_gpu()) throw;
    auto result = attempt(execution.on_host());
    if (Plan* const ran = execution.recorded()) ran->reasons.push_back(describe_take_over(error));
    return result;
  }
}

}  // namespace sumset::detail
