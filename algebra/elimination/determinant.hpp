#pragma once

#include "algebra/elimination/steps.hpp"

// Determinants of polynomials, with no fractions on the way. `progress` is told the finished share.
namespace sumset::detail {

/// A square matrix, by rows. The ring has no zero divisors.
using TermMatrix = std::vector<std::vector<const Value*>>;

constexpr size_t kMostForMinors = 64;

/// Empty if elimination is expected to be faster, and beyond that order.
std::optional<Value> determinant_by_minors(const Steps& steps, const TermMatrix& matrix,
                                           FunctionRef<void(double)> progress);
Value determinant_by_bareiss(const Steps& steps, const TermMatrix& matrix, FunctionRef<void(double)> progress);

/// Whether a dense matrix of that order, whose entries have so many variables, is best expanded by minors.
bool favours_minors(size_t order, size_t variables);

/// How many variables occur in them.
size_t count_variables(const PolynomialRing& ring, std::span<const Value* const> all);

}  // namespace sumset::detail
