#include "io/text/names.hpp"

#include <sumset/error.hpp>

#include "io/text/lexer.hpp"

namespace sumset::detail {

std::shared_ptr<const PolynomialRing> checked_ring(std::vector<std::string> variables, Order order, Domain domain,
                                                   u64 modulus, bool laurent) {
  auto arithmetic = make_arithmetic(domain, modulus);
  for (const std::string& name : variables) {
    if (is_variable_name(name)) continue;
    throw InputError("'" + name +
                     "' cannot be a variable's name: it would not read back. Names are like x1, _a or F[1,4]");
  }
  return std::make_shared<const PolynomialRing>(std::move(variables), order, std::move(arithmetic), laurent);
}

}  // namespace sumset::detail
