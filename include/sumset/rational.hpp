#pragma once

#include <sumset/integer.hpp>

namespace sumset {
namespace detail {
struct RationalArithmetic;
}  // namespace detail

/// A fraction in lowest terms, with a positive denominator.
class SUMSET_API Rational {
 public:
  Rational() noexcept = default;
  template <std::integral T>
  Rational(T value) noexcept : numerator_(value) {}
  Rational(Integer value) noexcept : numerator_(std::move(value)) {}
  /// Throws MathError if the denominator is zero.
  Rational(Integer numerator, Integer denominator);
  /// From GMP's `mpz_class` and `mpq_class`.
  template <detail::GmpInteger Mpz>
  Rational(const Mpz& value) : numerator_(value) {}
  template <detail::GmpRational Mpq>
  Rational(const Mpq& value) : Rational(value.get_num(), value.get_den()) {}
  /// Reads "-3" or "-3/4".
  explicit Rational(std::string_view text);
  /// The exact value of a finite double.
  static Rational from_double(double value);

  [[nodiscard]] const Integer& numerator() const noexcept { return numerator_; }
  [[nodiscard]] const Integer& denominator() const noexcept { return denominator_; }
  [[nodiscard]] int sign() const noexcept { return numerator_.sign(); }
  /// The nearest double, which may be infinite.
  [[nodiscard]] double to_double() const;
  [[nodiscard]] std::string to_string() const;

  friend Rational operator-(Rational a) noexcept {
    a.numerator_ = -std::move(a.numerator_);
    return a;
  }
  friend SUMSET_API Rational operator+(const Rational& a, const Rational& b);
  friend SUMSET_API Rational operator-(const Rational& a, const Rational& b);
  friend SUMSET_API Rational operator*(const Rational& a, const Rational& b);
  friend SUMSET_API Rational operator/(const Rational& a, const Rational& b);
  Rational& operator+=(const Rational& b) { return *this = *this + b; }
  Rational& operator-=(const Rational& b) { return *this = *this - b; }
  Rational& operator*=(const Rational& b) { return *this = *this * b; }
  Rational& operator/=(const Rational& b) { return *this = *this / b; }

  friend bool operator==(const Rational& a, const Rational& b) noexcept = default;
  friend SUMSET_API std::strong_ordering operator<=>(const Rational& a, const Rational& b);
  friend SUMSET_API std::ostream& operator<<(std::ostream& out, const Rational& a);
  /// Reads one word. If that is no number, the stream fails and the value stays.
  friend SUMSET_API std::istream& operator>>(std::istream& in, Rational& a);

 private:
  friend detail::RationalArithmetic;
  Integer numerator_;
  Integer denominator_ = 1;
};

template <std::same_as<Rational> T>
Rational abs(const T& a) {
  return a.sign() < 0 ? -a : a;
}
/// A negative power of zero throws DivisionByZero.
template <std::same_as<Rational> T, std::integral Exponent>
Rational pow(const T& base, Exponent exponent) {
  const std::int64_t size = abs(Integer(exponent)).to_int64().value_or(INT64_MAX - (exponent % 2 == 0));
  const Integer above = pow(base.numerator(), size);
  const Integer below = pow(base.denominator(), size);
  return std::cmp_less(exponent, 0) ? Rational(below, above) : Rational(above, below);
}

}  // namespace sumset
