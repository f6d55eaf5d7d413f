#pragma once

#include "algebra/factor/methods.hpp"
#include "algebra/interpolation/columns.hpp"
#include "univariate/hensel.hpp"

namespace sumset::detail {

/// A core in several variables, with weights under which it has a single term of the greatest weight, its top term.
///
/// An image puts a number times y^weight for each variable. Every factor has a single top term too. So its image is no
/// constant, and its leading coefficient is a monomial, which need not be found beforehand.
class WeightedCore : public TermColumns {
 public:
  WeightedCore(const Call& call, const Value& f);

  /// It looks for a short span. Later attempts draw from more and greater weights.
  void choose_weights(Random& random, int attempt);
  /// Over Z, at a point whose coordinates are not zero.
  [[nodiscard]] IntegerPolynomial image_at(const std::vector<i64>& point) const;
  /// The sum of each term times its weight less the top's. Its image is about the derivative of the core's.
  [[nodiscard]] Value weighted_derivative() const;

  /// Those that occur. Everything else here goes by places in this list.
  std::vector<size_t> variables;
  std::vector<i64> weights;
  /// Its weight is 1 or -1, so y takes its place, and its exponents follow from those of the others.
  size_t implied = 0;
  /// The others, by falling degree.
  std::vector<size_t> lifted;
  /// The index of the top term.
  size_t top = 0;

 private:
  const Call& call_;
};

}  // namespace sumset::detail
