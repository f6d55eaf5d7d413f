#pragma once

#include <algorithm>
#include <optional>

#include "common/base/stop.hpp"
#include "common/modular/finite_field.hpp"

// The inner loops of the gcd. They work on eight images at once, which go through Euclid's algorithm in step.
namespace sumset::detail {

constexpr size_t kImagesAtOnce = 8;
/// One coefficient of each image.
using ImageRow = std::array<u64, kImagesAtOnce>;

/// The exponents of a variable in each term, and the powers of its value.
struct PowerColumn {
  const u32* exponents;
  const u64* powers;
};

/// Arrays of terms are padded to a multiple of `kImagesAtOnce`.
struct GcdKernels {
  /// Multiplies each value by its term's monomial.
  void (*times_monomials)(const FiniteField& field, std::span<u64> values, std::span<const PowerColumn> columns);
  /// Sets image j of each bucket to the sum of value * ratio^j over its terms, and moves the values on to the next
  /// images.
  void (*sum_terms)(const FiniteField& field, std::span<u64> values, const u64* ratios, const u32* buckets,
                    std::span<ImageRow> sums);
  /// For two polynomials whose leading coefficients are not zero, returns the degree s of the gcd; or nothing if the
  /// images fall out of step. Unless s is zero, the first s + 1 rows of `work` are then the gcd, with the leading
  /// coefficient of `a`. The rows of each operand from s on are its quotient by the monic gcd. `work` is as long as
  /// both.
  std::optional<size_t> (*euclid)(const FiniteField& field, std::span<ImageRow> a, std::span<ImageRow> b,
                                  ImageRow* work);
};

const GcdKernels& gcd_kernels(const FiniteField& field);

namespace double_gcd {
/// For primes below 2^50.
const GcdKernels& table();
}  // namespace double_gcd
namespace wide_gcd {
/// For odd primes, in AVX-512.
const GcdKernels& table();
}  // namespace wide_gcd

}  // namespace sumset::detail
