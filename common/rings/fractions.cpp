// Z and Q: integers of any size over one common denominator. They differ only in what a result may be.

#include <sumset/error.hpp>

#include "common/base/limits.hpp"
#include "common/rings/exact.hpp"
#include "common/rings/merge_terms.hpp"

namespace sumset::detail {
namespace {

/// For coefficients without outliers. A sum that needs one limb more becomes one.
template <class Limbs>
void merge_flat(Numerators& sum, const Summand& f, const Summand& g, u64 sign, Limbs limbs) {
  Coefficients& out = sum.coefficients;
  Scratch scratch(limbs + 1);
  merge_keys(
      sum, f, g,
      [&out, &scratch, limbs, sign, a = f.coefficients.flat.data(), a_limbs = f.coefficients.limbs,
       b = g.coefficients.flat.data(), b_limbs = g.coefficients.limbs](size_t i, size_t j) {
        const auto limb = [](const u64* all, size_t width, size_t index, size_t k) -> u64 {
          return index == kAbsent ? 0 : k < width ? all[index * width + k] : sign_mask(all[index * width + width - 1]);
        };
        if (sign != 0 && i != kAbsent && j != kAbsent) {  // in a division nearly everything cancels
          u64 difference = 0;
          for (size_t k = 0; k < limbs; ++k) difference |= limb(a, a_limbs, i, k) ^ limb(b, b_limbs, j, k);
          if (difference == 0) return false;
        }
        u64* const value = scratch.data();
        u128 carry = sign & 1;
        for (size_t k = 0; k <= limbs; ++k, carry >>= 64)
          value[k] = static_cast<u64>(carry += u128{limb(a, a_limbs, i, k)} + (limb(b, b_limbs, j, k) ^ sign));
        if (value[limbs] != sign_mask(value[limbs - 1])) {
          out.push_back(load_integer(value, limbs + 1));
        } else if (is_zero(value, limbs)) {
          return false;
        } else {
          u64* const to = out.flat.extend(limbs);
          for (size_t k = 0; k < limbs; ++k) to[k] = value[k];
        }
        return true;
      });
}

void merge_integers(Numerators& sum, const Summand& f, const Summand& g, bool subtract) {
  const Coefficients& a = f.coefficients;
  const Coefficients& b = g.coefficients;
  Coefficients& out = sum.coefficients;
  const size_t widest = std::max(a.limbs, b.limbs);
  const bool one_width =
      one_width_suffices(f.size() + g.size(), widest, static_cast<double>(f.size() * a.limbs + g.size() * b.limbs));
  out.limbs = one_width ? widest : std::min(a.limbs, b.limbs);
  if (one_width && a.outliers.empty() && b.outliers.empty()) {
    with_limbs(widest, [&](auto limbs) { merge_flat(sum, f, g, -static_cast<u64>(subtract), limbs); });
  } else {
    merge_keys(sum, f, g, [&](size_t i, size_t j) {
      const Integer value = (i == kAbsent ? 0 : a.integer(i)) + (j == kAbsent ? 0
                                                                 : subtract   ? -b.integer(j)
                                                                              : b.integer(j));
      if (value != 0) out.push_back(value);
      return value != 0;
    });
  }
  if (!out.outliers.empty() || !one_width_suffices(f.size() + g.size(), out.limbs, 0)) out.rebalance();
}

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
      if (denominator != 1 && denominator != common) common *= denominator / gcd(common, denominator);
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

  [[nodiscard]] Numerators add(const Summand& f, const Summand& g, bool subtract) const override {
    Numerators sum = empty_sum(f, g);
    merge_integers(sum, f, g, subtract);
    return sum;
  }

  // Cancelling across first keeps the numbers small, and leaves the result in lowest terms.
  [[nodiscard]] Value scale(const Value& f, const Number& factor) const override {
    const Integer top = gcd(factor.exact.numerator(), f.denominator());
    const Integer bottom = content(f.coefficients, factor.exact.denominator());
    return Value::uncancelled(f.with_coefficients(rescale(f.coefficients, factor.exact.numerator() / top, bottom)),
                              f.denominator() / top * (factor.exact.denominator() / bottom));
  }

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
  [[nodiscard]] Number whole_power(const Number& base, i64 exponent) const override {
    if (exponent < 0) return whole_power(divide(one(), base), -exponent);
    return {{pow(base.exact.numerator(), exponent), pow(base.exact.denominator(), exponent)}};
  }
};

}  // namespace

std::shared_ptr<const Arithmetic> integer_arithmetic() { return std::make_shared<Fractions>(Domain::integer, "Z"); }
std::shared_ptr<const Arithmetic> rational_arithmetic() { return std::make_shared<Fractions>(Domain::rational, "Q"); }

}  // namespace sumset::detail
