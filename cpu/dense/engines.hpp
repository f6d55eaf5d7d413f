#pragma once

#include "cpu/dense/images.hpp"

// The engines that form no term products. Each computes modulo as many primes as the format's bound needs.
namespace sumset::detail {

/// What the planner has found out, and the engines need.
struct DenseSetup {
  Embedding embedding;
  Outline outline;
};

/// Evaluates the factors on the staircase, multiplies the values, and interpolates. It takes any powers.
void multiply_grid(const DenseTask& task, Sequencer& sequencer, Team& team);

/// Kronecker substitution, and a number-theoretic transform. It takes two factors, or a square.
void multiply_ntt(const DenseTask& task, Sequencer& sequencer, Team& team);

/// Kronecker substitution, and Karatsuba's three products for four. It takes two factors, or a square.
void multiply_karatsuba(const DenseTask& task, Sequencer& sequencer, Team& team);

/// Kronecker substitution down to one product of integers, by GMP. It takes two factors, or a square.
void multiply_packed(const DenseTask& task, Sequencer& sequencer, Team& team);

/// The staircase of what the truncation keeps; empty if an exponent is too large for any.
std::optional<DenseSetup> plan_deflation(const Product& product);
/// Evaluates and interpolates on that staircase alone. It takes two factors, or a square.
void multiply_deflation(const DenseTask& task, const Outline& outline, bool total_degree, Sequencer& sequencer,
                        Team& team);

/// A transform's length is its leaf times a power of two.
struct TransformShape {
  size_t length;
  size_t leaf;
  /// In levels of the transform, over its whole length.
  double work;
};

/// The cheapest shape of at least that length; empty if the primes have no such roots.
std::optional<TransformShape> choose_transform(double least_length);

}  // namespace sumset::detail
