#pragma once

#include <functional>

#include <sumset/error.hpp>

#include "common/base/isa.hpp"
#include "common/rings/arithmetic.hpp"
#include "common/rings/word_arrays.hpp"

namespace sumset::detail {

/// What the rings share whose scalars are floating-point numbers of the type `S`.
template <Floating S>
class FloatingArithmetic : public Arithmetic {
 public:
  FloatingArithmetic(Domain which, const char* letters)
      : Arithmetic({.domain = which,
                    .name = letters,
                    .format = kFormatOf<S>,
                    .words = kWords,
                    .exact = false,
                    .has_denominators = false,
                    .has_zero_divisors = false,
                    .residues = std::nullopt}) {}

  [[nodiscard]] Number one() const final { return number_of(S(1)); }
  [[nodiscard]] Number negate(Number a) const final { return number_of(-of(a)); }
  [[nodiscard]] Number add(const Number& a, const Number& b) const final { return number_of(of(a) + of(b)); }
  [[nodiscard]] Number multiply(const Number& a, const Number& b) const final { return number_of(times(of(a), of(b))); }
  [[nodiscard]] Number divide(const Number& a, const Number& b) const final {
    if (b.is_zero()) throw DivisionByZero();
    return number_of(over(of(a), of(b)));
  }

  [[nodiscard]] std::optional<Number> rounded_value(Elementary function, const Number& at) const final {
    const S value = value_of(function, of(at));
    return is_finite(value) ? std::optional(number_of(value)) : std::nullopt;
  }

  [[nodiscard]] Number coefficient(const Value& f, size_t index) const final { return number_of(at(f, index)); }
  [[nodiscard]] Value store(Numerators keys, const NumberList& values) const final {
    return store_words(std::move(keys), values, [](const Number& a, u64* out) { store_scalar(out, of(a)); });
  }
  void set_single(Value& key, const Number& value) const final {
    store_scalar(key.coefficients.flat.extend(kWords), without_minus_zero(of(value)));
  }

  void scale(Value& f, const Number& factor) const final {
    map_or_keep(f, [by = of(factor)](const S& value) { return times(value, by); });
  }
  // Multiplying by the reciprocal would round twice.
  void divide(Value& f, const Number& divisor) const final {
    map_or_keep(f, [by = of(divisor)](const S& value) { return over(value, by); });
  }
  void multiply_each(Value& f, const u64* factors) const final {
    map_values(f, [=](const S& value, size_t i) { return value * Real(static_cast<i64>(factors[i])); });
  }
  void divide_each(Value& f, const u64* divisors) const final {
    map_values(f, [=](const S& value, size_t i) { return value / Real(static_cast<i64>(divisors[i])); });
  }
  void scale_each(Value& f, std::span<const Number> factors, const u64* which) const final {
    map_values(f, [=](const S& value, size_t i) { return times(value, of(factors[which[i]])); });
  }

  [[nodiscard]] bool holds(const Coefficients& c) const final {
    std::array<u64, kWords> tidy{};
    for (size_t i = 0; i < c.size(); ++i) {
      const S value = load_scalar<S>(c.at(i));
      store_scalar(tidy.data(), without_minus_zero(value));
      if (!is_finite(value) || !std::equal(tidy.begin(), tidy.end(), c.at(i))) return false;
    }
    return true;
  }

 protected:
  using Real = RealOf<S>;
  static constexpr size_t kWords = kWordsOf<S>;

  static S of(const Number& a) { return scalar_of<S>(a); }
  static S at(const Value& f, size_t index) { return load_scalar<S>(&f.coefficients.flat[index * kWords]); }

  /// The sign is taken apart because a float cannot tell whether a large exponent is odd.
  static Real signed_power(Real base, Real exponent, bool odd) {
    using std::abs, std::pow;
    const Real size = pow(abs(base), exponent);
    return base < 0 && odd ? -size : size;
  }

 private:
  template <class Operation>
  static void map_values(Value& f, Operation operation) {
    in_stoppable_steps(f.size(), [operation, all = f.coefficients.flat.data()](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i)
        store_scalar(all + i * kWords, checked<S>(operation(load_scalar<S>(all + i * kWords), i)));
    });
    drop_zeros(f);
  }

  /// An overflow leaves `f` as it was. Over doubles the greatest magnitude shows one beforehand, which saves a copy.
  template <class Operation>
  static void map_or_keep(Value& f, Operation operation) {
    if constexpr (std::is_same_v<S, double>) {
      u64 greatest = 0;
      for (const u64 word : f.coefficients.flat) greatest = std::max(greatest, word << 1);
      (void)checked(operation(Binary64::value(greatest >> 1)));
      map_values(f, [=](double value, size_t /*index*/) { return operation(value); });
    } else {
      encode_all(f, kWords, [&](size_t i, u64* out) { store_scalar(out, checked(operation(at(f, i)))); });
    }
  }
};

/// `Arithmetic::normalise` for sums that are so many doubles: turns minus zero into zero, and throws for an overflow.
void normalise_doubles(u64* words, size_t count);

/// `Arithmetic::to_fractions`, given each coefficient as a signed integer below 2^126 and a power of two.
void floats_to_fractions(Value& f, const std::function<std::pair<i128, int>(size_t)>& split);
std::pair<i128, int> split_double(double value);

/// The double nearest to each fraction of `f`, as the first of `limbs` words.
void fractions_to_doubles(Value& f, size_t limbs);

}  // namespace sumset::detail
