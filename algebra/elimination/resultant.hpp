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

/// Two polynomials that go through the same linear steps as f and g do.
struct Multipliers {
  size_t variable;
  Value of_f;
  Value of_g;
};

/// The remainder of lc(g)^(deg f - deg g + 1) f, for a g that is no constant.
CoefficientList pseudo_remainder(const Steps& steps, CoefficientList f, const CoefficientList& g,
                                 Multipliers* multipliers = nullptr);

struct LastSubresultant {
  /// The last of the sequence that is not zero: the gcd, times something without the variable.
  CoefficientList polynomial;
  Value resultant;
};

/// Of two polynomials that are not zero. `whole` is told of the progress. Multipliers that begin as one and zero end
/// with `of_g` times f equal to the last subresultant, modulo g.
LastSubresultant run_subresultants(const Steps& steps, CoefficientList f, CoefficientList g, const Execution& whole,
                                   Multipliers* multipliers = nullptr);

/// Zero if either is zero, and one if neither has the variable.
Value resultant_terms(const Call& call, const Value& f, const Value& g, size_t variable);
/// Zero if it does not have the variable.
Value discriminant_terms(const Call& call, const Value& f, size_t variable);

}  // namespace sumset::detail
