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

 private:
  friend detail::RationalArithmetic;
  Integer numerator_;
  Integer denominator_ = 1;
};

}  // namespace sumset
