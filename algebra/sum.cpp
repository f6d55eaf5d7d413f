#include "algebra/sum.hpp"

namespace sumset::detail {
namespace {

Value combine(const PolynomialRing& ring, const Value& f, const Value& g, bool subtract) {
  const Integer shared = gcd(f.denominator(), g.denominator());
  const Integer f_factor = g.denominator() / shared;
  const Integer g_factor = f.denominator() / shared;
  const Coefficients scaled_f = f_factor == 1 ? Coefficients() : rescale(f.coefficients, f_factor, 1);
  const Coefficients scaled_g = g_factor == 1 ? Coefficients() : rescale(g.coefficients, g_factor, 1);
  Numerators sum = ring.arithmetic.add({f, f_factor == 1 ? f.coefficients : scaled_f, 0, f.size()},
                                       {g, g_factor == 1 ? g.coefficients : scaled_g, 0, g.size()}, subtract);
  // Only a factor of both denominators can cancel.
  if (shared == 1) return Value::uncancelled(std::move(sum), f.denominator() * f_factor);
  return {std::move(sum), f.denominator() * f_factor};
}

}  // namespace

Value add_terms(const PolynomialRing& ring, const Value& f, const Value& g) { return combine(ring, f, g, false); }
Value subtract_terms(const PolynomialRing& ring, const Value& f, const Value& g) { return combine(ring, f, g, true); }
Value negate_terms(const PolynomialRing& ring, const Value& f) { return combine(ring, zero_terms(ring), f, true); }

Value scale_terms(const PolynomialRing& ring, const Value& f, const Number& factor) {
  return factor.is_zero() || f.empty() ? zero_terms(ring) : ring.arithmetic.scale(f, factor);
}

Value divide_terms(const PolynomialRing& ring, const Value& f, const Number& divisor) {
  if (!f.empty() && !divisor.is_zero()) return ring.arithmetic.divide(f, divisor);
  return constant_terms(ring, ring.arithmetic.divide(Number(), divisor));  // throws if there is no dividing by it
}

void BalancedSum::add(Value f) {
  for (; !partial_.empty() && partial_.back().size() <= 2 * f.size(); partial_.pop_back()) {
    f = add_terms(*ring_, partial_.back(), f);
  }
  if (!f.empty()) partial_.push_back(std::move(f));
}

Value BalancedSum::finish() {
  if (partial_.empty()) return zero_terms(*ring_);
  Value sum = std::move(partial_.back());
  for (partial_.pop_back(); !partial_.empty(); partial_.pop_back()) sum = add_terms(*ring_, partial_.back(), sum);
  return sum;
}

}  // namespace sumset::detail
