#pragma once

#include "algebra/core/call.hpp"

namespace sumset::detail {

/// Of polynomials in that variable alone, by Euclid's algorithm modulo primes. Empty if the subresultants are faster.
std::optional<Number> univariate_resultant(const Call& call, const Value& f, const Value& g, size_t variable);

}  // namespace sumset::detail
