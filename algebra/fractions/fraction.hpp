#pragma once

#include "algebra/fractions/denominator.hpp"

namespace sumset::detail {

/// A rational function in lowest terms. The numerator has no shift, but over Z too it may have a number under it. Zero
/// has no denominator.
struct Fraction {
  [[nodiscard]] Fraction clone() const { return {numerator.clone(), denominator}; }

  Value numerator;
  Denominator denominator{};
};

bool has_variable(const PolynomialRing& ring, const Fraction& f, size_t variable);

using FractionPair = std::pair<const Fraction*, const Fraction*>;

/// Joins neighbours, then neighbouring results, and so on. There is at least one.
template <class T, class Join>
T in_pairs(std::vector<T>& all, Join join) {
  for (size_t step = 1; step < all.size(); step *= 2) {
    for (size_t k = 0; k + step < all.size(); k += 2 * step) all[k] = join(all[k], std::exchange(all[k + step], {}));
  }
  return std::move(all[0]);
}

/// Their arithmetic. No gcd is taken of a whole result: only the few atoms that can cancel are tried (Henrici, 1956).
class Fractions : public Steps {
 public:
  using Steps::Steps;

  /// Of a polynomial, which may have negative exponents.
  [[nodiscard]] Fraction of(Value f) const;
  [[nodiscard]] bool are_equal(const Fraction& f, const Fraction& g) const;
  [[nodiscard]] Fraction negative(const Fraction& f) const { return {negate_terms(ring, f.numerator), f.denominator}; }
  [[nodiscard]] Fraction add(const Fraction& f, const Fraction& g, bool subtract = false) const;
  /// It is mostly far faster than adding one after another.
  [[nodiscard]] Fraction sum(std::vector<Fraction> summands) const;
  /// The sum of the pairs' products.
  [[nodiscard]] Fraction dot(std::span<const FractionPair> pairs) const;
  [[nodiscard]] Fraction multiply(const Fraction& f, const Fraction& g) const;
  [[nodiscard]] Fraction product_of(std::vector<Fraction> factors) const;
  [[nodiscard]] Fraction divide(const Fraction& f, const Fraction& g) const;
  /// A negative exponent throws DivisionByZero for zero.
  [[nodiscard]] Fraction raise(const Fraction& f, i64 exponent) const;
  [[nodiscard]] Fraction derivative(const Fraction& f, size_t variable) const;
  /// There is a value for each variable; a null one leaves it as it is.
  [[nodiscard]] Fraction substitute(const Fraction& f, std::span<const Fraction* const> values) const;
  [[nodiscard]] Number value_at(const Fraction& f, std::span<const Number> point) const;
  /// `whole` takes the report and the progress.
  [[nodiscard]] Fraction resultant(const Call& whole, const Fraction& f, const Fraction& g, size_t variable) const;
  /// Variables are matched by name. Throws DivisionByZero if the denominator vanishes in this ring.
  [[nodiscard]] Fraction converted(const PolynomialRing& from, const Fraction& f) const;
  /// Their numerators over their least common denominator, which is written to an empty list.
  [[nodiscard]] std::vector<Value> clear_denominators(std::span<const Fraction* const> all, Denominator& common) const;

  /// The two polynomials that users see.
  [[nodiscard]] static Value above_line(const Fraction& f);
  [[nodiscard]] Value below_line(const Fraction& f) const;

 private:
  [[nodiscard]] Fraction substitute(const Value& f, std::span<const Fraction* const> values) const;
};

}  // namespace sumset::detail
