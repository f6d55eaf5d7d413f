#pragma once

#include "algebra/matrix/matrix.hpp"

// Dense matrices of numbers, or of polynomials in one variable, by their values at points modulo primes. The number of
// both comes from a bound, so nothing is left to chance.
namespace sumset::detail {

/// Each is empty unless the method suits. `progress` is told the finished share.
std::optional<Fraction> determinant_by_primes(const Fractions& fractions, const SparseMatrix& a,
                                              FunctionRef<void(double)> progress);
/// The x with a x = b, for a square a whose determinant is not zero.
std::optional<SparseMatrix> solve_by_primes(const Fractions& fractions, const SparseMatrix& a, const SparseMatrix& b,
                                            FunctionRef<void(double)> progress);
/// For a matrix of numbers.
std::optional<Fraction> charpoly_by_primes(const Fractions& fractions, const SparseMatrix& a, size_t variable,
                                           FunctionRef<void(double)> progress);

}  // namespace sumset::detail
