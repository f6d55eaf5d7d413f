#include <cmath>
#include <ostream>
#include <sumset/error.hpp>
#include <sumset/rational.hpp>

#include "common/base/guard.hpp"
#include "common/base/limits.hpp"
#include "common/numbers/gmp.hpp"
#include "common/numbers/limbs.hpp"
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

/// GMP cancels across the operands before it multiplies, so it takes gcds of short numbers only.
struct detail::RationalArithmetic {
  static Rational apply(void (*operation)(mpq_ptr, mpq_srcptr, mpq_srcptr), const Rational& a, const Rational& b) {
    const auto limbs_of = [](const Rational& x) {
      return std::max(x.numerator_.limbs().size(), x.denominator_.limbs().size());
    };
    const size_t most = limbs_of(a) + limbs_of(b) + 2;
    if (most * 64 > kMaxCoefficientBits) guarded([&] { require_coefficient_bits(static_cast<double>(most) * 64); });
    Scratch room(2 * most);
    __mpq_struct result{room_in(room.limbs().first(most)), room_in(room.limbs().last(most))};
    const __mpq_struct first{view_of(a.numerator_), view_of(a.denominator_)};
    const __mpq_struct second{view_of(b.numerator_), view_of(b.denominator_)};
    operation(&result, &first, &second);
    return in_lowest_terms(integer_of(result._mp_num), integer_of(result._mp_den));
  }

  static Rational in_lowest_terms(Integer numerator, Integer denominator) {
    Rational value(std::move(numerator));
    value.denominator_ = std::move(denominator);
    return value;
  }
};

Rational operator+(const Rational& a, const Rational& b) {
  if (a.denominator_ == 1 && b.denominator_ == 1) return a.numerator_ + b.numerator_;
  return RationalArithmetic::apply(mpq_add, a, b);
}

Rational operator-(const Rational& a, const Rational& b) { return a + -b; }

Rational operator*(const Rational& a, const Rational& b) {
  if (a.denominator_ == 1 && b.denominator_ == 1) return a.numerator_ * b.numerator_;
  return RationalArithmetic::apply(mpq_mul, a, b);
}

Rational operator/(const Rational& a, const Rational& b) {
  if (b.sign() == 0) throw DivisionByZero();
  return a * RationalArithmetic::in_lowest_terms(b.sign() < 0 ? -b.denominator_ : b.denominator_, abs(b.numerator_));
}

std::strong_ordering operator<=>(const Rational& a, const Rational& b) {
  return a.numerator_ * b.denominator_ <=> b.numerator_ * a.denominator_;
}

std::ostream& operator<<(std::ostream& out, const Rational& a) { return out << a.to_string(); }

}  // namespace sumset
