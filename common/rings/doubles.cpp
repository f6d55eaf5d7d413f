// R: IEEE doubles, one word each.

#include <charconv>
#include <cmath>
#include <sumset/error.hpp>

#include "common/base/isa.hpp"
#include "common/numbers/decimal.hpp"
#include "common/rings/merge_terms.hpp"

namespace sumset::detail {
namespace {

Number finite(double value) {
  if (!std::isfinite(value)) throw_double_overflow();
  return {{}, value};
}

u64 finite_word(double value) {
  if (!std::isfinite(value)) throw_double_overflow();
  return value == 0 ? 0 : Binary64::word(value);
}

class Doubles final : public Arithmetic {
 public:
  Doubles()
      : Arithmetic({.domain = Domain::real,
                    .name = "R",
                    .format = WordFormat::binary64,
                    .words = 1,
                    .exact = false,
                    .has_denominators = false,
                    .has_zero_divisors = false,
                    .residues = std::nullopt}) {}

  [[nodiscard]] Number from(Rational value) const override { return finite(value.to_double()); }
  [[nodiscard]] Number one() const override { return {{}, 1}; }
  [[nodiscard]] Number negate(Number a) const override { return {{}, -a.real}; }
  [[nodiscard]] Number add(const Number& a, const Number& b) const override { return finite(a.real + b.real); }
  [[nodiscard]] Number multiply(const Number& a, const Number& b) const override { return finite(a.real * b.real); }
  [[nodiscard]] Number divide(const Number& a, const Number& b) const override {
    if (b.is_zero()) throw DivisionByZero();
    return finite(a.real / b.real);
  }

  [[nodiscard]] std::optional<Number> fractional_power(const Number& base, const Rational& exponent) const override {
    if (base.real < 0 && exponent.denominator() % 2 == 0) return std::nullopt;
    return signed_power(base.real, exponent.to_double(), exponent.numerator() % 2 != 0);
  }
  [[nodiscard]] std::optional<Number> rounded_value(double (*function)(double), const Number& at) const override {
    const double value = function(at.real);
    return std::isfinite(value) ? std::optional(Number{{}, value}) : std::nullopt;
  }

  [[nodiscard]] Rational to_rational(Number a) const override { return Rational::from_double(a.real); }
  [[nodiscard]] double to_double(const Number& a) const override { return a.real; }
  [[nodiscard]] std::string to_string(const Number& a) const override { return shortest_text(a.real); }
  [[nodiscard]] std::optional<Number> parse(std::string_view decimal, size_t /*memory_limit*/) const override {
    double value = 0;
    if (std::from_chars(decimal.data(), decimal.data() + decimal.size(), value).ec != std::errc()) return std::nullopt;
    return Number{{}, value};
  }

  [[nodiscard]] Number coefficient(const Value& f, size_t index) const override {
    return {{}, Binary64::value(f.coefficients.flat[index])};
  }
  [[nodiscard]] Value store(Numerators keys, const NumberList& values) const override {
    return store_words(std::move(keys), values, [](const Number& a) { return Binary64::word(a.real); });
  }

  [[nodiscard]] Numerators add(const Summand& f, const Summand& g, bool subtract) const override {
    return merge_words(f, g, [sign = subtract ? -1.0 : 1.0](u64 a, u64 b) {
      return finite_word(Binary64::value(a) + sign * Binary64::value(b));
    });
  }
  [[nodiscard]] Value scale(const Value& f, const Number& factor) const override {
    return map_words(f, [by = factor.real](u64 word) { return finite_word(Binary64::value(word) * by); });
  }
  // Multiplying by the reciprocal would round twice.
  [[nodiscard]] Value divide(const Value& f, const Number& divisor) const override {
    return map_words(f, [by = divisor.real](u64 word) { return finite_word(Binary64::value(word) / by); });
  }

  /// Turns minus zero into zero, and throws if a sum has overflowed.
  void normalise(u64* sums, size_t count, size_t /*sum_limbs*/) const override {
    constexpr u64 kInfinity = u64{0x7ff} << 53;  // with the sign shifted out
    const u64 greatest = vectorised([=] {
      u64 magnitude = 0;
      for (size_t i = 0; i < count; ++i) {
        magnitude = std::max(magnitude, sums[i] << 1);
        sums[i] = sums[i] << 1 == 0 ? 0 : sums[i];
      }
      return magnitude;
    });
    if (greatest >= kInfinity) throw_double_overflow();
  }

  [[nodiscard]] bool holds(const Coefficients& c) const override {
    return std::all_of(c.flat.begin(), c.flat.end(),
                       [](u64 word) { return std::isfinite(Binary64::value(word)) && word != Binary64::word(-0.0); });
  }

  bool print(Buffer<char>& text, const Value& f, size_t index) const override {
    const double value = Binary64::value(f.coefficients.flat[index]);
    const char* const end = write_double(text.extend(kMaxDoubleLength), std::abs(value));
    text.resize(end - text.data());
    return value < 0;
  }

 private:
  /// The sign is taken apart because a double cannot tell whether a large exponent is odd.
  static Number signed_power(double base, double exponent, bool odd) {
    const double size = std::pow(std::abs(base), exponent);
    return finite(base < 0 && odd ? -size : size);
  }

  [[nodiscard]] Number whole_power(const Number& base, i64 exponent) const override {
    if (base.is_zero() && exponent < 0) throw DivisionByZero();
    return signed_power(base.real, static_cast<double>(exponent), exponent % 2 != 0);
  }
};

}  // namespace

std::shared_ptr<const Arithmetic> double_arithmetic() { return std::make_shared<Doubles>(); }

void throw_double_overflow() {
  throw ResourceError("a coefficient is beyond the range of doubles (the limit is 1.8e308); use exact rationals");
}

}  // namespace sumset::detail
