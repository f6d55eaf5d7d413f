#pragma once

#include "common/modular/finite_field.hpp"
#include "common/polynomials/polynomial_ring.hpp"
#include "cpu/gcd/kernels.hpp"

// Polynomials with their exponents unpacked, from which weighted images are taken, and the way back.
namespace sumset::detail {

/// No weight of a term is greater in magnitude.
constexpr double kGreatestWeight = 0x1p30;

struct TermColumns {
  explicit TermColumns(const Value& f) : terms(&f), padded(ceil_div(f.size(), kImagesAtOnce) * kImagesAtOnce) {}

  /// Of a variable, by its place among those that occur.
  [[nodiscard]] const u32* column(size_t variable) const { return exponents.data() + variable * padded; }

  const Value* terms;
  /// The number of terms, rounded up for the kernels.
  size_t padded;
  Buffer<u32> exponents;
  std::vector<u64> degrees;

  /// Each term's weight, less the least.
  Buffer<u32> buckets;
  i64 top_weight = 0;
  /// The greatest weight less the least.
  size_t span = 0;
};

struct WeightRange {
  i64 least;
  i64 greatest;
  // The terms that have them.
  size_t lightest;
  size_t heaviest;
};

/// Fills a column, for which there is room, with a variable's exponents over a divisor. Returns their gcd with
/// `stride`.
u64 unpack_column(TermColumns& f, size_t place, Order order, size_t variable, u64 divisor = 1, u64 stride = 1);
/// Leaves the weights themselves in the buckets.
WeightRange weigh_terms(TermColumns& f, const std::vector<i64>& weights);
/// Turns those into buckets, for the weights or for their negatives.
void number_buckets(TermColumns& f, const WeightRange& range, bool negate);

/// Of the terms from `begin` up to `end`, with zeros for the padding.
Buffer<u64> coefficients_in(const FiniteField& field, const TermColumns& f, size_t begin, size_t end);
/// Multiplies a value for each term from `begin` on by its monomial at a point.
void times_monomials(const FiniteField& field, const TermColumns& f, const std::vector<u64>& point, Buffer<u64>& values,
                     size_t begin = 0);

// For these two, the exponents are those of some variables, in one term after another.

/// The value of each term's monomial.
std::vector<u64> monomials_at(const FiniteField& field, const std::vector<u64>& exponents,
                              const std::vector<u64>& point);
/// Zero if a degree is past the limit or a
/// coefficient is zero, either of which shows an interpolation wrong.
Value terms_from_exponents(const PolynomialRing& ring, const std::vector<size_t>& variables,
                           const std::vector<u64>& exponents, const std::vector<Integer>& values);

}  // namespace sumset::detail
