#pragma once

#include "dispatch/planner.hpp"

namespace sumset::detail {

/// Plans and runs a product.
Numerators run_product(const Product& product, const Request& request);

/// Returns `attempt(request)`. If a GPU that nobody insisted on fails, and `can_restart()` says that nothing has been
/// handed out yet, the attempt is made once more without GPUs.
template <class Attempt, class CanRestart>
auto with_host_fallback(const Request& request, Attempt attempt, CanRestart can_restart) {
  try {
    return attempt(request);
  } catch (const gpu::DeviceError&) {
    if (request.needs_gpu() || !can_restart()) throw;
  }
  Options on_host = request.options();
  on_host.gpu = Gpu::off;
  return attempt(Request(on_host, request.platform()));
}

template <class Attempt>
auto with_host_fallback(const Request& request, Attempt attempt) {
  return with_host_fallback(request, attempt, [] { return true; });
}

}  // namespace sumset::detail
