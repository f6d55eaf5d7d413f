// R128: IEEE binary128, the low word first. Sums of term products are wider; see `QuadSum`.

#include "common/numbers/decimal.hpp"
#include "common/numbers/rounding.hpp"
#include "common/rings/floating.hpp"

namespace sumset::detail {
namespace {

class Quads final : public FloatingArithmetic<Quad> {
 public:
  Quads() : FloatingArithmetic(Domain::quad, "R128") {}

  [[nodiscard]] Number from(Rational value) const override { return number_of(Quad(value)); }
  [[nodiscard]] std::optional<Number> fractional_power(const Number& base, const Rational& exponent) const override {
    if (base.quad < 0 && exponent.denominator() % 2 == 0) return std::nullopt;
    if (exponent == Rational(1, 2)) return number_of(sqrt(base.quad));
    return number_of(signed_power(base.quad, Quad(exponent), exponent.numerator() % 2 != 0));
  }
  [[nodiscard]] double log2_size(const Number& a) const override {
    if (a.is_zero()) return -HUGE_VAL;
    const auto [whole, twos] = split(a.quad);
    return std::log2(std::abs(static_cast<double>(whole))) + twos;
  }

  [[nodiscard]] Rational to_rational(Number a) const override { return a.quad.to_rational(); }
  [[nodiscard]] double to_double(const Number& a) const override { return static_cast<double>(a.quad); }
  [[nodiscard]] std::string to_string(const Number& a) const override { return a.quad.to_string(); }
  [[nodiscard]] std::optional<Number> parse(std::string_view decimal, size_t /*memory_limit*/) const override {
    const auto value = parse_quad(decimal);
    return value ? std::optional(number_of(*value)) : std::nullopt;
  }

  void to_fractions(Value& f) const override {
    floats_to_fractions(f, [&](size_t i) { return split(at(f, i)); });
  }
  void from_fractions(Value& f) const override {
    encode_all(f, kWords, [&](size_t i, u64* out) {
      store_scalar(out, checked(nearest_quad(f.coefficients.integer(i), f.denominator())));
    });
  }

  void normalise(u64* sums, size_t count, size_t sum_limbs) const override {
    for (size_t i = 0; i < count; ++i) {
      const u64* const sum = sums + i * sum_limbs;
      const Quad value = sum_limbs == kWords ? load_scalar<Quad>(sum) : Quad::from_bits(QuadSum::load(sum).rounded());
      store_scalar(sums + i * kWords, checked(value));
    }
  }

  bool print(Buffer<char>& text, const Value& f, size_t index) const override {
    const std::string size = abs(at(f, index)).to_string();
    text.append(size.data(), size.size());
    return at(f, index) < 0;
  }

 private:
  /// An integer and a power of two. The value is not zero.
  static std::pair<i128, int> split(Quad value) {
    constexpr int kUnused = 128 - 113;
    const QuadParts parts = QuadParts::of(value.bits().data());
    const auto size = static_cast<i128>(parts.mantissa >> kUnused);
    return {parts.tag >> 63 != 0 ? -size : size, static_cast<int>(parts.exponent() - QuadParts::kFactorBias) + kUnused};
  }

  [[nodiscard]] Number whole_power(const Number& base, i64 exponent) const override {
    if (base.is_zero() && exponent < 0) throw DivisionByZero();
    return number_of(signed_power(base.quad, exponent, exponent % 2 != 0));
  }
};

}  // namespace

std::shared_ptr<const Arithmetic> quad_arithmetic() { return std::make_shared<Quads>(); }

}  // namespace sumset::detail
