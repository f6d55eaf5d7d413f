#pragma once

#include <sumset/rational.hpp>

#include "common/base/function_ref.hpp"
#include "series/batches/arithmetic.hpp"

namespace sumset::detail {

/// The functions of jets, as instructions of a program. Each has the meaning that it has for a single jet.
class BatchFunctions : public BatchArithmetic {
 public:
  using BatchArithmetic::BatchArithmetic;

  [[nodiscard]] JetRows apply(Elementary function, const JetRows& f, int order = 0) const;
  [[nodiscard]] JetRows quotient(const JetRows& f, const JetRows& g) const;
  [[nodiscard]] JetRows power(const JetRows& f, const Rational& exponent) const;
  [[nodiscard]] JetRows taylor(const JetRows& f, std::span<const double> coefficients) const;
  [[nodiscard]] JetRows absolute(const JetRows& f) const;
  [[nodiscard]] JetRows hypotenuse(const JetRows& x, const JetRows& y) const;
  [[nodiscard]] JetRows angle(const JetRows& y, const JetRows& x) const;

  /// A polynomial of another space at these jets. `outer` gives the coefficient of each monomial of that space, or
  /// nothing for zero. If no inner jet has a constant term, what lies deep in Horner's rule needs only low degrees.
  [[nodiscard]] JetRows compose(const Subspace& space, FunctionRef<std::optional<Symbol>(size_t)> outer,
                                std::span<const JetRows> inner, bool has_constants) const;

 private:
  [[nodiscard]] JetRows by_horner(const JetRows& f, std::span<const Symbol> coefficients) const;
};

}  // namespace sumset::detail
