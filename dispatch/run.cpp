#include "dispatch/run.hpp"

#include "common/base/limits.hpp"
#include "cpu/engines/serial.hpp"

namespace sumset::detail {

// A small product does without its candidate, which would take a tenth of its time to make.
Numerators run_product(const Product& product, const Execution& execution) {
  if (!is_small(product, execution)) {
    return with_host_fallback(execution, [&](const Execution& allowed) {
      return choose_candidate(product, allowed)->multiply(product, allowed);
    });
  }
  execution.record(Method::rows, [&] { return plan_by_rows(product.matrix().count()); });
  Monitor monitor(execution, product.matrix().count());
  Numerators result = multiply_small(product, monitor);
  require_memory(static_cast<double>(result.size() * product.bytes_per_term()), execution.memory(), "the product");
  return result;
}

}  // namespace sumset::detail
