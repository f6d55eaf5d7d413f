#pragma once

#include <memory>

#include "common/polynomials/context.hpp"

namespace sumset::detail {

/// A ring whose polynomials will read back as they are printed. Throws InputError.
std::shared_ptr<const Context> checked_context(std::vector<std::string> variables, Order order, Domain domain,
                                               u64 modulus);

}  // namespace sumset::detail
