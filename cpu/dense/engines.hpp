#pragma once

#include "common/product/dense/digits.hpp"
#include "cpu/dense/emit.hpp"
#include "cpu/dense/transform.hpp"

// The engines that form no term products. Each computes modulo as many primes as the format's bound needs.
namespace sumset::detail {

using DenseEngine = void (*)(const DenseTask& task, Sequencer& sequencer, Monitor& monitor);

/// Evaluates the factors on the staircase, multiplies the values, and interpolates. It takes any powers.
void multiply_grid(const DenseTask& task, Sequencer& sequencer, Monitor& monitor);

/// Kronecker substitution, and a number-theoretic transform. It takes two factors, or a square.
void multiply_ntt(const DenseTask& task, Sequencer& sequencer, Monitor& monitor);

/// `multiply_ntt` for two factors whose sums are so short that `fields_in_a_word` is above one. The longer factor is
/// folded that many times, which shortens the transform.
void multiply_ntt_packed(const DenseTask& task, Sequencer& sequencer, Monitor& monitor);

/// Kronecker substitution, and Karatsuba's three products for four. It takes two factors, or a square.
void multiply_karatsuba(const DenseTask& task, Sequencer& sequencer, Monitor& monitor);

/// `multiply_ntt` with a coefficient's digits as one more variable. A few primes then serve for any width, where
/// Garner's algorithm would take time quadratic in it.
void multiply_ntt_on_digits(const DenseTask& task, Sequencer& sequencer, Monitor& monitor);

/// The staircase of what the truncation keeps; empty if an exponent is too large for any.
std::optional<DenseSetup> plan_deflation(const Product& product);
/// Evaluates and interpolates on that staircase alone. It takes two factors, or a square.
void multiply_deflation(const DenseTask& task, const LowerSet& lower_set, bool total_degree, Sequencer& sequencer,
                        Monitor& monitor);

}  // namespace sumset::detail
