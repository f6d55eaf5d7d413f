#pragma once

#include "dispatch/planner.hpp"

namespace sumset::detail {

/// Plans and runs a product.
Numerators run_product(const Product& product, const Request& request);

/// Returns `attempt(request)`. If a GPU that nobody insisted on fails, the attempt is made once more without GPUs.
template <class Attempt>
auto with_host_fallback(const Request& request, Attempt attempt) {
  try {
    return attempt(request);
  } catch (const gpu::DeviceError&) {
    if (request.needs_gpu()) throw;
  }
  Options on_host = request.options();
  on_host.gpu = Gpu::off;
  return attempt(Request(on_host, request.platform()));
}

}  // namespace sumset::detail
