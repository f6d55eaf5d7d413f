#pragma once

#include "dispatch/multiply.hpp"

namespace sumset::detail {

/// Over Z, a negative power of a constant has a denominator.
Terms power_terms(const Call& call, const Terms& f, i64 exponent);

}  // namespace sumset::detail
