#pragma once

#include "algebra/division/divide.hpp"
#include "algebra/product/dot.hpp"
#include "algebra/product/order.hpp"
#include "algebra/product/power.hpp"
#include "algebra/sum/sum.hpp"

namespace sumset::detail {

/// The call for the many products and divisions of one operation. See `Execution::step`.
class Steps {
 public:
  explicit Steps(const Call& whole)
      : execution_(whole.execution.step()), call{whole.ring, whole.cutoff, execution_}, ring(whole.ring) {}
  Steps(const Steps&) = delete;
  Steps& operator=(const Steps&) = delete;

  [[nodiscard]] Value one() const { return constant_terms(ring, ring.arithmetic.one()); }
  [[nodiscard]] Value product(const Value& f, const Value& g) const {
    if (f.empty() || is_one(g)) return f.clone();
    return g.empty() || is_one(f) ? g.clone() : multiply_terms(call, f, g);
  }
  [[nodiscard]] Value product(std::span<const Value* const> factors) const {
    if (factors.size() > 2) return multiply_in_good_order(call, factors);
    return factors.empty() ? one() : factors.size() == 1 ? factors[0]->clone() : product(*factors[0], *factors[1]);
  }
  [[nodiscard]] Value power(const Value& f, size_t exponent) const {
    return power_terms(call, f, static_cast<i64>(exponent));
  }
  /// g is known to divide f.
  [[nodiscard]] Value quotient(const Value& f, const Value& g) const {
    if (f.empty() || is_one(g)) return f.clone();
    return is_constant(g) ? divide_terms(ring, f, constant_term(ring, g)) : exact_fraction(ring, f, g, execution_);
  }
  /// a b - c d
  [[nodiscard]] Value cross(const Value& a, const Value& b, const Value& c, const Value& d) const {
    if (c.empty() || d.empty()) return product(a, b);
    if (a.size() * b.size() + c.size() * d.size() <= kFewProductsInDot)
      return subtract_terms(ring, product(a, b), product(c, d));
    const Value minus = negate_terms(ring, c);
    return dot_terms(call, std::array{&a, &minus}, std::array{&b, &d});
  }
  [[nodiscard]] bool is_one(const Value& f) const {
    return f.coefficients.flat.size() == 1 && f.coefficients.flat[0] == 1 && ring.arithmetic.exact &&
           f.denominator() == 1 && is_constant(f);
  }

 private:
  Execution execution_;

 public:
  const Call call;
  const PolynomialRing& ring;
};

}  // namespace sumset::detail
