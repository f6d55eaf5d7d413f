#pragma once

#include <vector>

#include "common/base/function_ref.hpp"
#include "common/base/random.hpp"
#include "univariate/polynomial.hpp"

// Factoring over a finite field. All polynomials here are monic, and have no repeated factor.
namespace sumset::detail {

/// The product of all irreducible factors of one degree.
struct EqualDegrees {
  [[nodiscard]] size_t count() const { return (product.size() - 1) / degree; }

  size_t degree;
  DensePolynomial product;
};

/// About the most that either step holds at once.
double factoring_bytes(size_t degree);

/// `progress` is told the finished share.
std::vector<EqualDegrees> split_by_degrees(const FiniteField& field, DenseView f, FunctionRef<void(double)> progress);

/// The irreducible factors of all of them.
std::vector<DensePolynomial> split_equal_degrees(const FiniteField& field, std::vector<EqualDegrees> all,
                                                 Random& random);

}  // namespace sumset::detail
