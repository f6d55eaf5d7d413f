#pragma once

#include "algebra/core/call.hpp"

namespace sumset::detail {

/// The gcd alone, for the operands that are commonest in a program and for which any set-up would take most of the
/// time: a constant, and polynomials over Z or Q in one variable whose values fit two words. Empty for all others.
std::optional<Value> gcd_at_sight(const Call& call, const Value& f, const Value& g);

/// Whether no term has a total degree above one. The polynomial is not constant.
bool is_linear(const PolynomialRing& ring, const Value& f);

}  // namespace sumset::detail
