#include "common/rings/arithmetic.hpp"

#include <cmath>
#include <limits>
#include <sumset/error.hpp>

#include "common/base/limits.hpp"

namespace sumset::detail {
namespace {

Number finite(double value) {
  if (!std::isfinite(value)) throw_double_overflow();
  return {{}, value};
}

}  // namespace

void throw_double_overflow() {
  throw ResourceError("a coefficient is beyond the range of doubles (the limit is 1.8e308); use exact rationals");
}

Number Arithmetic::from(Rational value) const {
  if (real()) return finite(value.to_double());
  if (!modular()) return {std::move(value)};
  const Number numerator{residues_.reduce(value.numerator())};
  return value.denominator() == 1 ? numerator : divide(numerator, {residues_.reduce(value.denominator())});
}

Number Arithmetic::negate(Number a) const {
  if (modular()) return {a.is_zero() ? 0 : residues_.modulus() - residue_of(a)};
  return {-std::move(a.exact), -a.real};
}

Number Arithmetic::add(const Number& a, const Number& b) const {
  if (real()) return finite(a.real + b.real);
  if (modular()) return {residues_.add(residue_of(a), residue_of(b))};
  return {a.exact + b.exact};
}

Number Arithmetic::multiply(const Number& a, const Number& b) const {
  if (real()) return finite(a.real * b.real);
  if (modular()) return {residues_.multiply(residue_of(a), residue_of(b))};
  return {a.exact * b.exact};
}

Number Arithmetic::divide(const Number& a, const Number& b) const {
  if (modular()) return multiply(a, {residues_.require_inverse(residue_of(b))});
  if (b.is_zero()) throw DivisionByZero();
  return real() ? finite(a.real / b.real) : Number{a.exact / b.exact};
}

Number Arithmetic::power(const Number& base, i64 exponent) const {
  if (exponent == std::numeric_limits<i64>::min()) throw_degree_too_large();
  if (real() && !base.is_zero()) {
    // The sign is taken apart because a double cannot tell whether a large exponent is odd.
    const double size = std::pow(std::abs(base.real), static_cast<double>(exponent));
    return finite(base.real < 0 && exponent % 2 != 0 ? -size : size);
  }
  if (exponent < 0) return power(divide(one(), base), -exponent);
  if (real()) return exponent == 0 ? one() : base;
  if (modular()) return {residues_.power(residue_of(base), exponent)};
  return {{pow(base.exact.numerator(), exponent), pow(base.exact.denominator(), exponent)}};
}

Number Arithmetic::huge_power(const Number& base, const Integer& exponent) const {
  if (exponent.sign() < 0) return huge_power(divide(one(), base), -exponent);
  if (!modular() && !base.is_zero() && !base.is_one() && !negate(base).is_one()) throw_degree_too_large();
  Number result = one();
  for (size_t bit = exponent.bits(); bit-- != 0;) {
    result = multiply(result, result);
    if ((exponent.limbs()[bit / 64] >> bit % 64 & 1) != 0) result = multiply(result, base);
  }
  return result;
}

}  // namespace sumset::detail
