#include <cmath>
#include <ostream>
#include <sumset/error.hpp>
#include <sumset/rational.hpp>

#include "common/base/guard.hpp"
#include "common/base/words.hpp"
#include "common/numbers/rounding.hpp"

namespace sumset {
using namespace detail;

Rational::Rational(Integer numerator, Integer denominator)
    : numerator_(std::move(numerator)), denominator_(std::move(denominator)) {
  if (denominator_ == 1) return;
  if (denominator_.sign() == 0) throw DivisionByZero();
  Integer common = gcd(numerator_, denominator_);
  if (denominator_.sign() < 0) common = -common;
  if (common == 1) return;
  numerator_ /= common;
  denominator_ /= common;
}

Rational::Rational(std::string_view text) {
  const size_t slash = text.find('/');
  *this = {Integer(text.substr(0, slash)), slash == std::string_view::npos ? 1 : Integer(text.substr(slash + 1))};
}

Rational Rational::from_double(double value) {
  if (!std::isfinite(value)) throw MathError("an infinite or undefined double has no exact value");
  int exponent = 0;
  const Integer mantissa = guarded([&] { return static_cast<i64>(std::ldexp(std::frexp(value, &exponent), 53)); });
  exponent -= 53;
  const Integer scale = pow(Integer(2), std::abs(exponent));
  return exponent >= 0 ? Rational(mantissa * scale) : Rational(mantissa, scale);
}

double Rational::to_double() const {
  return guarded([&] { return nearest_double(numerator_, denominator_); });
}

std::string Rational::to_string() const {
  return denominator_ == 1 ? numerator_.to_string() : numerator_.to_string() + "/" + denominator_.to_string();
}

Rational operator+(const Rational& a, const Rational& b) {
  if (a.denominator_ == b.denominator_) return {a.numerator_ + b.numerator_, a.denominator_};
  return {a.numerator_ * b.denominator_ + b.numerator_ * a.denominator_, a.denominator_ * b.denominator_};
}

Rational operator-(const Rational& a, const Rational& b) { return a + -b; }

Rational operator*(const Rational& a, const Rational& b) {
  if (a.denominator_ == 1 && b.denominator_ == 1) return a.numerator_ * b.numerator_;
  return {a.numerator_ * b.numerator_, a.denominator_ * b.denominator_};
}

Rational operator/(const Rational& a, const Rational& b) {
  return {a.numerator_ * b.denominator_, a.denominator_ * b.numerator_};
}

std::strong_ordering operator<=>(const Rational& a, const Rational& b) {
  return a.numerator_ * b.denominator_ <=> b.numerator_ * a.denominator_;
}

std::ostream& operator<<(std::ostream& out, const Rational& a) { return out << a.to_string(); }

}  // namespace sumset
