// C: pairs of IEEE doubles, the real part first.

#include "common/base/binary_power.hpp"
#include "common/numbers/decimal.hpp"
#include "common/rings/floating.hpp"

namespace sumset::detail {
namespace {

class ComplexNumbers final : public FloatingArithmetic<Complex> {
 public:
  ComplexNumbers() : FloatingArithmetic(Domain::complex, "C") {}

  [[nodiscard]] Number from(Rational value) const override { return number_of(value.to_double()); }
  /// The principal value.
  [[nodiscard]] std::optional<Number> fractional_power(const Number& base, const Rational& exponent) const override {
    if (base.imag == 0 && base.real > 0) return number_of(std::pow(base.real, exponent.to_double()));
    return number_of(exponent == Rational(1, 2) ? std::sqrt(of(base)) : std::pow(of(base), exponent.to_double()));
  }
  [[nodiscard]] double log2_size(const Number& a) const override {
    const double size = std::abs(of(a));
    return std::isfinite(size) ? std::log2(size) : std::log2(std::abs(of(a) / 2.0)) + 1;
  }

  [[nodiscard]] Rational to_rational(Number a) const override { return Rational::from_double(require_real(of(a))); }
  [[nodiscard]] double to_double(const Number& a) const override { return a.real; }
  [[nodiscard]] std::string to_string(const Number& a) const override {
    std::array<char, kLongest> text{};
    return {text.data(), write(text.data(), of(a))};
  }
  [[nodiscard]] std::optional<Number> parse(std::string_view decimal, size_t /*memory_limit*/) const override {
    const auto value = parse_double(decimal);
    return value ? std::optional(number_of(*value)) : std::nullopt;
  }

  void to_fractions(Value& f) const override {
    floats_to_fractions(f, [&](size_t i) { return split_double(require_real(at(f, i))); });
  }
  void from_fractions(Value& f) const override { fractions_to_doubles(f, kWords); }
  void normalise(u64* sums, size_t count, size_t /*sum_limbs*/) const override { normalise_doubles(sums, 2 * count); }

  bool print(Buffer<char>& text, const Value& f, size_t index) const override {
    const char* const end = write(text.extend(kLongest), at(f, index));
    text.resize(end - text.data());
    return false;
  }

 private:
  static constexpr size_t kLongest = 2 * kMaxDoubleLength + 8;

  static char* write(char* out, const Complex& value) {
    *out++ = '(';
    out = std::copy_n(value.imag() < 0 ? " - " : " + ", 3, write_double(out, value.real()));
    return std::copy_n("*I)", 3, write_double(out, std::abs(value.imag())));
  }

  // Repeated products are exact where a logarithm would not be, as for powers of I.
  [[nodiscard]] Number whole_power(const Number& base, i64 exponent) const override {
    if (base.is_zero() && exponent < 0) throw DivisionByZero();
    if (base.imag == 0 || exponent == 0)
      return number_of(signed_power(base.real, static_cast<double>(exponent), exponent % 2 != 0));
    const Complex factor = exponent < 0 ? 1.0 / of(base) : of(base);
    return number_of(binary_power(factor, static_cast<u64>(std::abs(exponent)), times<Complex, Complex>));
  }
};

}  // namespace

double require_real(const Complex& a) {
  if (a.imag() != 0) throw MathError("a coefficient has an imaginary part, which only a ring over C can hold");
  return a.real();
}

std::shared_ptr<const Arithmetic> complex_arithmetic() { return std::make_shared<ComplexNumbers>(); }

}  // namespace sumset::detail
