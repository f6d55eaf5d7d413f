#pragma once

#include "algebra/product/product.hpp"
#include "common/base/lazy.hpp"
#include "cpu/division/early_rejection.hpp"

namespace sumset::detail {

struct QuotientAndRemainder {
  Value quotient;
  Value remainder;
};

/// A polynomial to divide by. It keeps what one division has learnt of it for the next, and threads may share it.
class Divisor {
 public:
  /// g outlives it.
  explicit Divisor(const Value& g) noexcept : terms(g) {}

  /// Of its numerators.
  [[nodiscard]] const Integer& content() const;
  [[nodiscard]] const Survey& survey() const;

  const Value& terms;

 private:
  Lazy<Integer> content_;
  Lazy<Survey> survey_;
};

/// A trial division, which is empty if it leaves a remainder. Neither operand has a shift, and the call's cutoff does
/// not apply. The quotient has no fractions unless an operand does.
std::optional<Value> try_divide(const Call& call, const Value& f, const Divisor& g);

std::optional<Value> divide_terms_exactly(const PolynomialRing& ring, const Value& f, const Value& g,
                                          const Execution& execution);
QuotientAndRemainder divide_with_remainder(const PolynomialRing& ring, const Value& f, const Value& g,
                                           const Execution& execution);

/// The exact quotient, with fractions allowed over Z.
std::optional<Value> fraction_if_exact(const PolynomialRing& ring, const Value& f, const Value& g,
                                       const Execution& execution);
/// The same, but throws MathError if there is none.
Value exact_fraction(const PolynomialRing& ring, const Value& f, const Value& g, const Execution& execution);

}  // namespace sumset::detail
