// R: IEEE doubles, one word each.

#include "common/numbers/decimal.hpp"
#include "common/rings/floating.hpp"

namespace sumset::detail {
namespace {

class Doubles final : public FloatingArithmetic<double> {
 public:
  Doubles() : FloatingArithmetic(Domain::real, "R") {}

  [[nodiscard]] Number from(Rational value) const override { return number_of(value.to_double()); }
  [[nodiscard]] std::optional<Number> fractional_power(const Number& base, const Rational& exponent) const override {
    if (base.real < 0 && exponent.denominator() % 2 == 0) return std::nullopt;
    return number_of(signed_power(base.real, exponent.to_double(), exponent.numerator() % 2 != 0));
  }
  [[nodiscard]] double log2_size(const Number& a) const override { return std::log2(std::abs(a.real)); }

  [[nodiscard]] Rational to_rational(Number a) const override { return Rational::from_double(a.real); }
  [[nodiscard]] double to_double(const Number& a) const override { return a.real; }
  [[nodiscard]] std::string to_string(const Number& a) const override { return shortest_text(a.real); }
  [[nodiscard]] std::optional<Number> parse(std::string_view decimal, size_t /*memory_limit*/) const override {
    const auto value = parse_double(decimal);
    return value ? std::optional(number_of(*value)) : std::nullopt;
  }

  void to_fractions(Value& f) const override {
    floats_to_fractions(f, [&](size_t i) { return split_double(at(f, i)); });
  }
  void from_fractions(Value& f) const override { fractions_to_doubles(f, 1); }
  void normalise(u64* sums, size_t count, size_t /*sum_limbs*/) const override { normalise_doubles(sums, count); }

  bool print(Buffer<char>& text, const Value& f, size_t index) const override {
    const char* const end = write_double(text.extend(kMaxDoubleLength), std::abs(at(f, index)));
    text.resize(end - text.data());
    return at(f, index) < 0;
  }

 private:
  [[nodiscard]] Number whole_power(const Number& base, i64 exponent) const override {
    if (base.is_zero() && exponent < 0) throw DivisionByZero();
    return number_of(signed_power(base.real, static_cast<double>(exponent), exponent % 2 != 0));
  }
};

}  // namespace

std::shared_ptr<const Arithmetic> double_arithmetic() { return std::make_shared<Doubles>(); }

}  // namespace sumset::detail
