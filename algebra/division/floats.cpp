#include "algebra/division/floats.hpp"

#include "algebra/core/coefficientwise.hpp"
#include "algebra/core/convert.hpp"
#include "algebra/product/product.hpp"
#include "algebra/sum/sum.hpp"
#include "common/polynomials/term_list.hpp"

namespace sumset::detail {
namespace {

/// Divides polynomials over Q(i), each held as two over Q. A real divisor takes one division of each part.
class FloatDivision {
 public:
  FloatDivision(const PolynomialRing& ring, const Execution& execution)
      : ring_(ring), fractions_(ring.variables, ring.order, rational_arithmetic()), execution_(execution) {}

  // With g times its conjugate, the divisor is real.
  [[nodiscard]] std::optional<QuotientAndRemainder> exactly(const Value& f, const Value& g) const {
    Parts top = split(f);
    Parts bottom = split(g);
    if (!bottom.imaginary.empty()) {
      const Parts conjugate{bottom.real.clone(), negate_terms(fractions_, bottom.imaginary)};
      top = multiply(top, conjugate);
      bottom = multiply(bottom, conjugate);
    }
    // The real part goes last, so that its plan is the one reported.
    auto imaginary = divide_terms_exactly(fractions_, top.imaginary, bottom.real, execution_);
    auto real = imaginary ? divide_terms_exactly(fractions_, top.real, bottom.real, execution_) : std::nullopt;
    if (!real || !imaginary) return std::nullopt;
    return QuotientAndRemainder{join({*std::move(real), *std::move(imaginary)}), zero_terms(ring_)};
  }

  // Once the divisor's leading coefficient is real, dividing by its real part leaves only lower terms to go on with.
  [[nodiscard]] QuotientAndRemainder with_remainder(const Value& f, const Value& g) const {
    const Number lead = coefficient_at(ring_, g, 0);
    const auto constant = [&](double value) { return constant_terms(fractions_, {Rational::from_double(value)}); };
    const Parts turn{constant(lead.imag != 0 ? lead.real : 1), constant(-lead.imag)};
    Parts divisor = multiply(split(g), turn);
    const Parts rest{zero(), negate_terms(fractions_, divisor.imaginary)};
    Parts quotient{zero(), zero()};
    Parts remainder{zero(), zero()};
    Parts left = split(f);
    do {
      auto imaginary = divide_with_remainder(fractions_, left.imaginary, divisor.real, execution_);
      auto real = divide_with_remainder(fractions_, left.real, divisor.real, execution_);
      const Parts step{std::move(real.quotient), std::move(imaginary.quotient)};
      quotient = add(quotient, step);
      remainder = add(remainder, {std::move(real.remainder), std::move(imaginary.remainder)});
      left = multiply(step, rest);
    } while (!left.real.empty() || !left.imaginary.empty());
    return {join(multiply(quotient, turn)), join(remainder)};
  }

 private:
  struct Parts {
    Value real;
    Value imaginary;
  };

  [[nodiscard]] Value zero() const { return zero_terms(fractions_); }
  [[nodiscard]] Parts split(const Value& f) const {
    return {convert_terms(ring_, real_terms(ring_, f), fractions_),
            convert_terms(ring_, imaginary_terms(ring_, f), fractions_)};
  }
  [[nodiscard]] Value join(const Parts& f) const {
    Value real = convert_terms(fractions_, f.real, ring_);
    if (f.imaginary.empty()) return real;
    return add_terms(ring_, real, scale_terms(ring_, convert_terms(fractions_, f.imaginary, ring_), {{}, 0, 1}));
  }
  [[nodiscard]] Parts add(const Parts& f, const Parts& g) const {
    return {add_terms(fractions_, f.real, g.real), add_terms(fractions_, f.imaginary, g.imaginary)};
  }
  [[nodiscard]] Parts multiply(const Parts& f, const Parts& g) const {
    const Cutoff none(fractions_, Truncation::none());
    const Execution plain = execution_.step().on_host();
    const auto product = [&](const Value& a, const Value& b) {
      return multiply_terms({fractions_, none, plain}, a, b);
    };
    return {subtract_terms(fractions_, product(f.real, g.real), product(f.imaginary, g.imaginary)),
            add_terms(fractions_, product(f.real, g.imaginary), product(f.imaginary, g.real))};
  }

  const PolynomialRing& ring_;
  PolynomialRing fractions_;
  const Execution& execution_;
};

}  // namespace

std::optional<QuotientAndRemainder> divide_floats(const PolynomialRing& ring, const Value& f, const Value& g,
                                                  bool exact, const Execution& execution) {
  const FloatDivision division(ring, execution);
  return exact ? division.exactly(f, g) : division.with_remainder(f, g);
}

}  // namespace sumset::detail
