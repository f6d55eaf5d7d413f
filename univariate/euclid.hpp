#pragma once

#include <array>
#include <vector>

#include "univariate/polynomial.hpp"

// Euclid's algorithm, a step at a time. A step replaces (a, b) by (b, s a - q b), where the last has a lower degree
// than b. The scale s spares the usual step an inversion, which takes as long as hundreds of products in vectors.
namespace sumset::detail {

struct EuclidStep {
  /// The degree of the quotient.
  size_t gap;
  /// Of b.
  u64 lead;
  u64 scale;
};

/// Two consecutive remainders, the longer first.
using Remainders = std::array<DensePolynomial, 2>;
/// By rows. It takes a pair of remainders to a later one.
using StepMatrix = std::array<DensePolynomial, 4>;

/// Takes all steps whose gaps add up to no more than the budget. It gives their matrix and appends the steps, where
/// those are asked for.
void take_euclid_steps(const FiniteField& field, Remainders& pair, size_t budget, StepMatrix* matrix,
                       std::vector<EuclidStep>* steps);

}  // namespace sumset::detail
