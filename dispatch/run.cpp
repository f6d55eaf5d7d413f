#include "dispatch/run.hpp"

#include "common/base/limits.hpp"
#include "cpu/engines/serial.hpp"

namespace sumset::detail {

Numerators run_product(const Product& product, const Request& request) {
  if (!is_small(product, request)) {
    return with_host_fallback(request, [&](const Request& allowed) {
      return choose_candidate(product, allowed)->multiply(product, allowed.options());
    });
  }
  const Options& options = request.options();
  if (options.report != nullptr) *options.report = small_plan(product.matrix().count());
  Monitor monitor(options, product.matrix().count());
  Numerators result = multiply_small(product, monitor);
  require_memory(static_cast<double>(result.size() * product.bytes_per_term()), options.memory, "the product");
  return result;
}

}  // namespace sumset::detail
