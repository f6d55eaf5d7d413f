#include "algebra/core/content.hpp"

#include "common/polynomials/laurent.hpp"

namespace sumset::detail {
namespace {

bool has_monomial_factor(const PolynomialRing& ring, const Value& f) {
  const u64* const last = f.key(f.size() - 1);
  if (is_zero(last, f.layout.words)) return false;
  // A term without the variable mostly turns up soon, if the search begins at the end.
  for (size_t v = 0; v < ring.size(); ++v) {
    const VariableReader exponent(ring.order, f.layout, v);
    size_t left = f.size();
    while (left != 0 && exponent(f.key(left - 1)) != 0 && exponent(f.key(f.size() - left)) != 0) poll_stop(--left);
    if (left == 0) return true;
  }
  return false;
}

}  // namespace

Number content_of(const PolynomialRing& ring, const Value& f) {
  if (f.empty()) return {};
  return ring.arithmetic.grows() ? Number{Rational(content(f.coefficients, 0), f.denominator())}
                                 : coefficient_at(ring, f, 0);
}

PrimitivePart::PrimitivePart(const PolynomialRing& ring, const Value& f, Lead lead)
    : number(lead == Lead::any && !ring.arithmetic.grows() ? ring.arithmetic.one() : content_of(ring, f)), given_(f) {
  if (ring.arithmetic.grows() && f.coefficients.integer(0).sign() < 0) number.exact = -number.exact;
  const bool has_monomial = has_monomial_factor(ring, f);
  if (number.is_one() && !has_monomial && !f.is_shifted()) return;
  Value& own = own_.emplace(f.clone());
  own.shift.clear();
  if (!number.is_one()) ring.arithmetic.divide(own, number);
  if (has_monomial) monomial_ = take_out_monomial(ring, own);
}

}  // namespace sumset::detail
