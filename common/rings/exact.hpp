#pragma once

#include "common/rings/arithmetic.hpp"

namespace sumset::detail {

/// What the rings share whose scalars are kept as rationals.
class ExactArithmetic : public Arithmetic {
 public:
  using Arithmetic::Arithmetic;
  using Arithmetic::divide;

  [[nodiscard]] Number one() const final { return {1}; }
  [[nodiscard]] std::optional<Number> fractional_power(const Number& base, const Rational& exponent) const final;
  [[nodiscard]] std::optional<Number> rounded_value(Elementary /*function*/, const Number& /*at*/) const final {
    return std::nullopt;
  }
  [[nodiscard]] double log2_size(const Number& a) const final {
    return a.is_zero() ? -HUGE_VAL : log2_magnitude(a.exact.numerator()) - log2_magnitude(a.exact.denominator());
  }
  [[nodiscard]] Rational to_rational(Number a) const final { return std::move(a.exact); }
  [[nodiscard]] double to_double(const Number& a) const final { return a.exact.to_double(); }
  [[nodiscard]] std::string to_string(const Number& a) const final { return a.exact.to_string(); }
  [[nodiscard]] std::optional<Number> parse(std::string_view decimal, size_t memory_limit) const final;
  void divide(Value& f, const Number& divisor) const final { scale(f, divide(one(), divisor)); }
};

/// Appends the decimal digits of a magnitude.
void append_digits(Buffer<char>& text, std::span<const u64> limbs);

}  // namespace sumset::detail
