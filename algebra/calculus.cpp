#include "algebra/calculus.hpp"

#include "common/polynomials/term_list.hpp"

namespace sumset::detail {

Value derivative_terms(const PolynomialRing& ring, const Value& f, size_t variable) {
  TermList list(ring);
  ExponentReader exponents(ring, f);
  for (size_t i = 0, size = f.size(); i < size; ++i) {
    const auto term = exponents(i);
    if (term[variable] == 0) continue;
    const Number factor = ring.arithmetic.from(term[variable]--);
    list.add(term, ring.arithmetic.multiply(coefficient_at(ring, f, i), factor));
  }
  return list.finish();
}

Value integral_terms(const PolynomialRing& ring, const Value& f, size_t variable) {
  TermList list(ring);
  ExponentReader exponents(ring, f);
  for (size_t i = 0, size = f.size(); i < size; ++i) {
    const auto term = exponents(i);
    const Number divisor = ring.arithmetic.from(++term[variable]);
    list.add(term, ring.arithmetic.divide(coefficient_at(ring, f, i), divisor));
  }
  return list.finish();
}

}  // namespace sumset::detail
