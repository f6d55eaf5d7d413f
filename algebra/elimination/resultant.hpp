#pragma once

#include "algebra/elimination/steps.hpp"
#include "common/execution/execution.hpp"

// Polynomials as polynomials in one of their variables. No exponent of that is negative, and the ring has no zero
// divisors.
namespace sumset::detail {

/// From the constant term up. The last is not zero.
using CoefficientList = std::vector<Value>;

/// Throws ResourceError if the degree is too high for such a list.
CoefficientList coefficient_list(const Call& call, const Value& f, size_t variable);
Value from_coefficient_list(const Steps& steps, const CoefficientList& f, size_t variable);

struct LastSubresultant {
  /// The last of the sequence that is not zero: the gcd, times something without the variable.
  CoefficientList polynomial;
  Value resultant;
};

/// Of two polynomials that are not zero. `whole` is told of the progress.
LastSubresultant run_subresultants(const Steps& steps, CoefficientList f, CoefficientList g, const Execution& whole);

/// Zero if either is zero, and one if neither has the variable.
Value resultant_terms(const Call& call, const Value& f, const Value& g, size_t variable);
/// Zero if it does not have the variable.
Value discriminant_terms(const Call& call, const Value& f, size_t variable);

}  // namespace sumset::detail
