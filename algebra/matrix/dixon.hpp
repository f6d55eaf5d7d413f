#pragma once

#include "cpu/rows/rows.hpp"

namespace sumset::detail {

/// Each denominator divides the next, and all divide the determinant.
struct LiftedEntry {
  Integer numerator;
  Integer denominator;
};

/// Entries may have so many bits.
constexpr size_t kBitsForLifting = 44;

/// Dixon's method for n rows [a | b] of signed words, no minor of which is longer than `minor_bits`. It finds the
/// digits of x in the base of one prime, each with two products by a vector, where other primes would each take an
/// elimination. Gives the first `wanted` rows of the x with a x = b column by column, or nothing if a is singular
/// modulo that prime.
std::vector<LiftedEntry> solve_by_lifting(const PaddedRows& rows, size_t n, double minor_bits, size_t wanted,
                                          FunctionRef<void(double)> progress);

}  // namespace sumset::detail
