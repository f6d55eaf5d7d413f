// R: IEEE doubles, one word each.

#include <charconv>
#include <cmath>
#include <sumset/error.hpp>

#include "common/base/isa.hpp"
#include "common/numbers/decimal.hpp"
#include "common/numbers/limbs.hpp"
#include "common/numbers/rounding.hpp"
#include "common/rings/word_arrays.hpp"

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

  void set_single(Value& key, const Number& value) const override {
    key.coefficients.flat.push_back(Binary64::word(value.real));
  }

  void scale(Value& f, const Number& factor) const override {
    map_monotonic(f, [by = factor.real](double value) { return value * by; });
  }

  // Multiplying by the reciprocal would round twice.
  void divide(Value& f, const Number& divisor) const override {
    map_monotonic(f, [by = divisor.real](double value) { return value / by; });
  }

  void multiply_each(Value& f, const u64* factors) const override {
    map_values(f, [=](double value, size_t i) { return value * static_cast<double>(static_cast<i64>(factors[i])); });
  }

  void divide_each(Value& f, const u64* divisors) const override {
    map_values(f, [=](double value, size_t i) { return value / static_cast<double>(static_cast<i64>(divisors[i])); });
  }

  void scale_each(Value& f, std::span<const Number> factors, const u64* which) const override {
    map_values(f, [=](double value, size_t i) { return value * factors[which[i]].real; });
  }

  // Each double is an odd integer times a power of two, and the least of those powers gives the denominator.
  void to_fractions(Value& f) const override {
    const auto split = [&](size_t i) {
      int exponent = 0;
      const auto whole =
          static_cast<i64>(std::ldexp(std::frexp(Binary64::value(f.coefficients.flat[i]), &exponent), 53));
      const int twos = std::countr_zero(static_cast<u64>(whole));
      return std::pair(whole >> twos, exponent - 53 + twos);
    };
    int least = 0;
    size_t bits = 0;
    for (size_t i = 0, size = f.size(); i < size; ++i) least = std::min(least, split(i).second);
    for (size_t i = 0, size = f.size(); i < size; ++i) {
      const auto [odd, twos] = split(i);
      bits = std::max<size_t>(bits, bit_length(std::abs(odd)) + twos - least);
    }
    Coefficients whole{.limbs = bits / 64 + 1};
    whole.flat.assign(f.size() * whole.limbs, 0);
    for (size_t i = 0, size = f.size(); i < size; ++i) {
      poll_stop(i);
      const auto [odd, twos] = split(i);
      const size_t skipped = (twos - least) / 64;
      const std::array<u64, 2> power{u64{1} << (twos - least) % 64, 0};
      multiply_by_word(&whole.flat[i * whole.limbs + skipped], whole.limbs - skipped, power.data(), 2, odd);
    }
    whole.narrow_if_wasteful();
    f.coefficients = std::move(whole);
    f.set_denominator(pow(Integer(2), -least));
  }

  void from_fractions(Value& f) const override {
    const Coefficients& c = f.coefficients;
    // A quotient of two doubles that are exact is rounded correctly.
    const bool fit = f.is_flat() && f.denominator().bits() <= 53 && magnitude_bits(c) <= 53;
    encode_fractions(f, [&, denominator = f.denominator().to_double()](size_t i) {
      return finite_word(fit ? static_cast<double>(static_cast<i64>(*c.at(i))) / denominator
                             : nearest_double(c.integer(i), f.denominator()));
    });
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
  template <class Operation>
  static void map_values(Value& f, Operation operation) {
    map_words(f, [=](u64 word, size_t i) { return finite_word(operation(Binary64::value(word), i)); });
  }

  /// For an operation that keeps the order of magnitudes, so that an overflow can be found before anything changes.
  template <class Operation>
  static void map_monotonic(Value& f, Operation operation) {
    u64 greatest = 0;
    for (const u64 word : f.coefficients.flat) greatest = std::max(greatest, word << 1);
    (void)finite(operation(Binary64::value(greatest >> 1)));
    map_values(f, [=](double value, size_t /*index*/) { return operation(value); });
  }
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
