#pragma once

#include "common/terms/terms.hpp"

// Sums and scalar multiples. Results are canonical.
namespace sumset::detail {

Terms add_terms(const PolynomialRing& ring, const Terms& f, const Terms& g);
Terms subtract_terms(const PolynomialRing& ring, const Terms& f, const Terms& g);
/// Some consecutive numerators of `f`, less those of `g`.
Terms subtract_numerators(const PolynomialRing& ring, const Terms& f, size_t begin, size_t end, const Terms& g);
Terms negate_terms(const PolynomialRing& ring, const Terms& f);
Terms scale_terms(const PolynomialRing& ring, const Terms& f, const Number& factor);
/// Over Z the result may have a denominator.
Terms divide_terms(const PolynomialRing& ring, const Terms& f, const Number& divisor);

/// The gcd of `start` and all the integer coefficients.
Integer content(const Terms& f, Integer start);
/// The integer coefficients times `factor` and over `divisor`, which divides each exactly.
Coefficients rescale(const Coefficients& coefficients, const Integer& factor, const Integer& divisor);
/// Restores the canonical denominator.
void cancel_denominator(Terms& f);

/// Adds many polynomials in time near their total length, by always adding two of similar length.
class BalancedSum {
 public:
  explicit BalancedSum(const PolynomialRing& ring) : ring_(&ring) {}
  void add(Terms f);
  Terms finish();

 private:
  const PolynomialRing* ring_;
  std::vector<Terms> partial_;  // each less than half as long as the one before
};

}  // namespace sumset::detail
