#pragma once

#include "common/polynomials/term_list.hpp"
#include "common/terms/flat_parts.hpp"

// Sums and scalar multiples. Results are canonical.

namespace sumset::detail {

Value add_terms(const PolynomialRing& ring, const Value& f, const Value& g);
Value subtract_terms(const PolynomialRing& ring, const Value& f, const Value& g);
Value negate_terms(const PolynomialRing& ring, const Value& f);
Value scale_terms(const PolynomialRing& ring, const Value& f, const Number& factor);
/// Over Z the result may have a denominator.
Value divide_terms(const PolynomialRing& ring, const Value& f, const Number& divisor);

/// The product of two polynomials , given `multiply` for a flat part of each. The two narrowest parts,
/// which have nearly all the terms, come last.
template <class Multiply>
Numerators sum_over_flat_parts(const Arithmetic& arithmetic, const Numerators& f, const Numerators& g,
                               Multiply multiply) {
  if (f.is_flat() && g.is_flat() && !f.empty() && !g.empty()) return multiply(f.flat(), g.flat());
  const FlatParts rows = flat_parts(f);
  const FlatParts columns = flat_parts(g);
  Numerators sum = f.empty_like();
  for (size_t i = rows.size(); i-- != 0;) {
    for (size_t j = columns.size(); j-- != 0;)
      sum = arithmetic.add(whole(sum), whole(multiply(rows[i].terms, columns[j].terms)), false);
  }
  return sum;
}

/// Adds many polynomials in time near their total length, by always adding two of similar length.
class BalancedSum {
 public:
  explicit BalancedSum(const PolynomialRing& ring) : ring_(&ring) {}

  void add(Value f);
  /// Leaves the sum empty.
  Value finish();

 private:
  const PolynomialRing* ring_;
  std::vector<Value> partial_;  // each less than half as long as the one before
};

}  // namespace sumset::detail
