// Z and Q: integers of any size over one common denominator. They differ only in what a result may be.

#include <numeric>
#include <sumset/error.hpp>

#include "common/base/limits.hpp"
#include "common/rings/exact.hpp"

namespace sumset::detail {
namespace {

Integer least_common_multiple(const Integer& a, const Integer& b) { return a * (b / gcd(a, b)); }

class Fractions final : public ExactArithmetic {
 public:
  Fractions(Domain which, const char* letter)
      : ExactArithmetic({.domain = which,
                         .name = letter,
                         .format = WordFormat::integer,
                         .words = 0,
                         .exact = true,
                         .has_denominators = which == Domain::rational,
                         .has_zero_divisors = false,
                         .residues = std::nullopt}) {}
  using ExactArithmetic::divide;

  [[nodiscard]] Number from(Rational value) const override { return {std::move(value)}; }
  [[nodiscard]] Number negate(Number a) const override { return {-std::move(a.exact)}; }
  [[nodiscard]] Number add(const Number& a, const Number& b) const override { return {a.exact + b.exact}; }
  [[nodiscard]] Number multiply(const Number& a, const Number& b) const override { return {a.exact * b.exact}; }
  [[nodiscard]] Number divide(const Number& a, const Number& b) const override {
    if (b.is_zero()) throw DivisionByZero();
    return {a.exact / b.exact};
  }

  [[nodiscard]] Number coefficient(const Value& f, size_t index) const override {
    return {{f.coefficients.integer(index), f.denominator()}};
  }

  // Each fraction is in lowest terms, so their least common denominator leaves nothing to cancel.
  [[nodiscard]] Value store(Numerators keys, const NumberList& values) const override {
    Coefficients& out = keys.coefficients;
    Integer common = 1;
    size_t widest = 1;
    values.for_each_exact([&](const Rational& value) {
      const Integer& denominator = value.denominator();
      if (denominator != 1 && denominator != common) common = least_common_multiple(common, denominator);
      widest = std::max(widest, needed_limbs(value.numerator()));
    });
    require_memory(static_cast<double>(values.size()) * static_cast<double>(common.bits()) / 16, 0,
                   "the common denominator of these fractions");
    if (one_width_suffices(values.size(), widest, 0)) out.limbs = widest;
    out.flat.reserve(values.size() * out.limbs);
    values.for_each_exact([&](const Rational& value) {
      if (value.sign() == 0) return;
      if (value.denominator() == common) return out.push_back(value.numerator());
      out.push_back(value.numerator() * (common / value.denominator()));
    });
    out.rebalance();
    return Value::uncancelled(std::move(keys), std::move(common));
  }

  void set_single(Value& key, const Number& value) const override {
    key.coefficients.limbs = needed_limbs(value.exact.numerator());
    key.coefficients.push_back(value.exact.numerator());
    key.set_denominator(value.exact.denominator());
  }

  // Cancelling across first keeps the numbers small, and leaves the result in lowest terms.
  void scale(Value& f, const Number& factor) const override {
    const Integer top = gcd(factor.exact.numerator(), f.denominator());
    if (top == 1 && factor.exact.denominator() == 1)
      return rescale_in_place(f.coefficients, factor.exact.numerator(), 1);
    const Integer bottom = content(f.coefficients, factor.exact.denominator());
    Integer denominator = f.denominator() / top * (factor.exact.denominator() / bottom);
    rescale_in_place(f.coefficients, factor.exact.numerator() / top, bottom);
    f.set_denominator(std::move(denominator));
  }

  void multiply_each(Value& f, const u64* factors) const override {
    multiply_by_words(f.coefficients, factors);
    f.cancel();
  }

  void divide_each(Value& f, const u64* divisors) const override {
    const size_t size = f.size();
    u64 common = 1;
    bool fits = true;
    for (size_t i = 0; i < size && fits; ++i) {
      poll_stop(i);
      if (common % divisors[i] == 0) continue;
      fits = !__builtin_mul_overflow(common, divisors[i] / std::gcd(common, divisors[i]), &common) && common >> 63 == 0;
    }
    if (!fits) return term_by_term(f, [&](size_t i) { return Rational(f.coefficients.integer(i), divisors[i]); });
    Buffer<u64> factors(size);
    for (size_t i = 0; i < size; ++i) factors[i] = common / divisors[i];
    f.set_denominator(f.denominator() * common);
    multiply_each(f, factors.data());
  }

  void scale_each(Value& f, std::span<const Number> factors, const u64* which) const override {
    Integer common = 1;
    for (const Number& factor : factors) {
      if (factor.exact.denominator() != 1) common = least_common_multiple(common, factor.exact.denominator());
    }
    std::vector<Integer> whole;
    whole.reserve(factors.size());
    for (const Number& factor : factors)
      whole.push_back(common == 1 ? factor.exact.numerator()
                                  : factor.exact.numerator() * (common / factor.exact.denominator()));
    f.set_denominator(f.denominator() * common);
    if (std::any_of(whole.begin(), whole.end(), [](const Integer& factor) { return factor.bits() > 63; })) {
      f.coefficients = multiply_by_table(f.coefficients, whole, which);
      return f.cancel();
    }
    Buffer<u64> table;
    for (const Integer& factor : whole) table.push_back(factor.to_int64().value_or(0));
    Buffer<u64> each(f.size());
    for (size_t i = 0; i < each.size(); ++i) each[i] = table[which[i]];
    multiply_each(f, each.data());
  }

  void to_fractions(Value& /*f*/) const override {}
  void from_fractions(Value& /*f*/) const override {}

  void normalise(u64* /*sums*/, size_t /*count*/, size_t /*sum_limbs*/) const override {}
  [[nodiscard]] bool holds(const Coefficients& /*coefficients*/) const override { return true; }

  bool print(Buffer<char>& text, const Value& f, size_t index) const override {
    const Coefficients& c = f.coefficients;
    if (f.denominator() == 1 && f.is_flat()) {
      Scratch absolute(c.limbs);
      const bool negative = magnitude(absolute.data(), c.at(index), c.limbs);
      append_digits(text, absolute.limbs());
      return negative;
    }
    const Rational value(c.integer(index), f.denominator());
    append_digits(text, value.numerator().limbs());
    if (value.denominator() != 1) {
      text.push_back('/');
      append_digits(text, value.denominator().limbs());
    }
    return value.sign() < 0;
  }

 private:
  /// Replaces each numerator by a fraction, for factors that are too long for a word.
  template <class Numerator>
  void term_by_term(Value& f, Numerator numerator) const {
    NumberList values(format);
    for (size_t i = 0, size = f.size(); i < size; ++i) values.push_back({numerator(i)});
    const Integer denominator = f.denominator();
    f.coefficients = {};
    f = store(std::move(f), values);
    f.set_denominator(f.denominator() * denominator);
    f.cancel();
  }
  [[nodiscard]] Number whole_power(const Number& base, i64 exponent) const override {
    if (exponent < 0) return whole_power(divide(one(), base), -exponent);
    return {{pow(base.exact.numerator(), exponent), pow(base.exact.denominator(), exponent)}};
  }
};

}  // namespace

std::shared_ptr<const Arithmetic> integer_arithmetic() { return std::make_shared<Fractions>(Domain::integer, "Z"); }
std::shared_ptr<const Arithmetic> rational_arithmetic() { return std::make_shared<Fractions>(Domain::rational, "Q"); }

}  // namespace sumset::detail
