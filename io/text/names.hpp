#pragma once

#include <memory>

#include "common/polynomials/polynomial_ring.hpp"

namespace sumset::detail {

/// A ring whose polynomials will read back as they are printed. Throws InputError.
std::shared_ptr<const PolynomialRing> checked_ring(std::vector<std::string> variables, Order order, Domain domain,
                                                   u64 modulus, bool laurent);

}  // namespace sumset::detail
