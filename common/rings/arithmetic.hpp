#pragma once

#include <memory>
#include <optional>
#include <string>
#include <sumset/elementary.hpp>
#include <sumset/fwd.hpp>

#include "common/modular/residues.hpp"
#include "common/rings/floats.hpp"
#include "common/rings/number_list.hpp"
#include "common/rings/word_format.hpp"
#include "common/terms/value.hpp"

namespace sumset::detail {

/// What other code may ask about a ring of coefficients, in place of its name. A ring states every one of them.
struct RingProperties {
  /// For `io` and the fronts only.
  Domain domain;
  /// Such as "Z/7". Two rings are the same if their names are.
  std::string name;
  WordFormat format;
  /// The words in a coefficient; zero if coefficients grow as needed.
  size_t words;
  /// Nothing rounds, so the order of summation does not matter, and products can be computed modulo primes.
  bool exact;
  /// A result may have a denominator. Z has none, but computes as Q does until a result is handed out.
  bool has_denominators;
  bool has_zero_divisors;
  /// Set if the coefficients are residues modulo one word. They are stored as integers in (-M/2, M/2].
  std::optional<Residues> residues;

  [[nodiscard]] bool grows() const { return words == 0; }
  [[nodiscard]] u64 characteristic() const { return residues ? residues->modulus() : 0; }
  [[nodiscard]] bool has_integer_words() const { return format == WordFormat::integer; }
  /// The words in a sum of term products. Integers need room for a bound of `bits`; other sums round instead.
  [[nodiscard]] size_t sum_limbs(size_t bits) const {
    return has_integer_words() ? bits / 64 + 1 : format == WordFormat::binary128 ? QuadSum::kWords : words;
  }
  [[nodiscard]] bool is_complex() const { return format == WordFormat::complex; }
  /// In a ring that rounds, every number is below two to this power.
  [[nodiscard]] int greatest_exponent() const { return format == WordFormat::binary128 ? 16384 : 1024; }
  /// The words in a coefficient of a product whose sums take `sum_limbs`.
  [[nodiscard]] size_t result_limbs(size_t sum_limbs) const { return grows() ? sum_limbs : words; }
  /// An empty list for such coefficients.
  [[nodiscard]] Coefficients no_coefficients(size_t limbs = 1) const { return {result_limbs(limbs), !grows()}; }
};

/// A ring of coefficients: its properties, and its operations on scalars and on whole arrays. Each ring implements this
/// class in one file of this folder. No operation has a default, so the compiler lists what a new ring lacks.
class Arithmetic : public RingProperties {
 public:
  explicit Arithmetic(RingProperties properties) : RingProperties(std::move(properties)) {}
  Arithmetic(const Arithmetic&) = delete;
  Arithmetic& operator=(const Arithmetic&) = delete;
  virtual ~Arithmetic() = default;

  // Scalars.

  [[nodiscard]] virtual Number from(Rational value) const = 0;
  [[nodiscard]] virtual Number one() const = 0;
  [[nodiscard]] virtual Number negate(Number a) const = 0;
  [[nodiscard]] virtual Number add(const Number& a, const Number& b) const = 0;
  [[nodiscard]] virtual Number multiply(const Number& a, const Number& b) const = 0;
  [[nodiscard]] virtual Number divide(const Number& a, const Number& b) const = 0;
  [[nodiscard]] Number power(const Number& base, i64 exponent) const;
  /// For an exponent beyond a word. Throws ResourceError unless the base is 0, 1, -1 or a residue.
  [[nodiscard]] Number huge_power(const Number& base, const Integer& exponent) const;
  /// Empty if the ring does not have that power. The base is not zero.
  [[nodiscard]] virtual std::optional<Number> fractional_power(const Number& base, const Rational& exponent) const = 0;
  /// The value of a transcendental function. Empty in an exact ring, and where the value is not finite.
  [[nodiscard]] virtual std::optional<Number> rounded_value(Elementary function, const Number& at) const = 0;
  /// The binary logarithm of the magnitude, about. It is minus infinity for zero.
  [[nodiscard]] virtual double log2_size(const Number& a) const = 0;

  // Conversions. Scalars go from one ring to another by way of the rationals.

  /// The rational that a scalar stands for, or represents it. Throws MathError for a number that is not real.
  [[nodiscard]] virtual Rational to_rational(Number a) const = 0;
  /// The nearest double to its real part.
  [[nodiscard]] virtual double to_double(const Number& a) const = 0;
  /// For messages.
  [[nodiscard]] virtual std::string to_string(const Number& a) const = 0;
  /// Reads digits, with a point and an exponent such as e-5 if they have them. Empty if that is out of the ring's
  /// range.
  [[nodiscard]] virtual std::optional<Number> parse(std::string_view decimal, size_t memory_limit) const = 0;

  // Arrays.

  [[nodiscard]] virtual Number coefficient(const Value& f, size_t index) const = 0;
  /// Completes a polynomial that has a key for each of the values that are not zero.
  [[nodiscard]] virtual Value store(Numerators keys, const NumberList& values) const = 0;
  /// The same for one key and one value that is not zero.
  virtual void set_single(Value& key, const Number& value) const = 0;

  // These change a polynomial in place, and leave it canonical. No scalar is zero.

  /// Unless it is stopped, a failure leaves `f` as it was. The same holds for `divide`.
  virtual void scale(Value& f, const Number& factor) const = 0;
  virtual void divide(Value& f, const Number& divisor) const = 0;
  /// By one positive integer below 2^63 for each term. `f` need not be in lowest terms.
  virtual void multiply_each(Value& f, const u64* factors) const = 0;
  virtual void divide_each(Value& f, const u64* divisors) const = 0;
  /// Multiplies term i by `factors[which[i]]`, which may be zero in a ring whose products can vanish.
  virtual void scale_each(Value& f, std::span<const Number> factors, const u64* which) const = 0;
  /// Polynomials go from one ring to another by way of the rationals, as scalars do.
  virtual void to_fractions(Value& f) const = 0;
  virtual void from_fractions(Value& f) const = 0;
  /// Turns sums of term products into coefficients of `result_limbs(sum_limbs)` words, in place. Some may be zero.
  /// Sums that have that width already are only checked.
  virtual void normalise(u64* sums, size_t count, size_t sum_limbs) const = 0;
  /// Whether all the words are those of coefficients of this ring, or of zero.
  [[nodiscard]] virtual bool holds(const Coefficients& coefficients) const = 0;
  /// Appends a coefficient without its sign, and returns whether it is negative.
  virtual bool print(Buffer<char>& text, const Value& f, size_t index) const = 0;

 private:
  /// A negative exponent is no lower than -(2^63 - 1).
  [[nodiscard]] virtual Number whole_power(const Number& base, i64 exponent) const = 0;
};

/// Throws InputError if `Domain::modular` has a modulus below 2.
std::shared_ptr<const Arithmetic> make_arithmetic(Domain domain, u64 modulus = 0);

// The rings, each from its own file.
std::shared_ptr<const Arithmetic> integer_arithmetic();
std::shared_ptr<const Arithmetic> rational_arithmetic();
std::shared_ptr<const Arithmetic> double_arithmetic();
std::shared_ptr<const Arithmetic> complex_arithmetic();
std::shared_ptr<const Arithmetic> quad_arithmetic();
std::shared_ptr<const Arithmetic> modular_arithmetic(u64 modulus);

}  // namespace sumset::detail
