#pragma once

#include <functional>

#include "common/polynomials/cutoff.hpp"
#include "common/polynomials/queries.hpp"

// Polynomials as sums of their homogeneous parts.
namespace sumset::detail {

/// Calls `take(degree, part)` for each part that is not zero, from the degree `least` up. The degree is the sum of all
/// exponents. Under a truncation of a Laurent ring it counts only the variables that this constrains.
void split_by_degree(const Cutoff& cutoff, const Value& f, u64 least, const std::function<void(u64, Value)>& take);

}  // namespace sumset::detail
