#pragma once

#include "algebra/interpolation/columns.hpp"
#include "algebra/product/product.hpp"
#include "common/base/random.hpp"

namespace sumset::detail {

/// Two polynomials without a monomial factor, in the variables that occur in them. Where all exponents of a variable
/// have a common factor, its stride, they are divided by that.
struct GcdOperands {
  /// Throws ResourceError for a degree beyond 32 bits.
  GcdOperands(const Call& call, const Value& f, const Value& g);

  /// Whether the gcd is seen to be one: it lacks each variable that an operand lacks, so it divides the coefficients
  /// of that variable's powers.
  [[nodiscard]] bool look_coprime() const;
  /// Draws weights under which an operand has a single term of the greatest weight, and makes it the first. Every
  /// factor of it then has such a term too, which fixes the scale of the gcd's images. The span is about the square
  /// root of the number of terms, which balances evaluation against Euclid's algorithm.
  bool choose_weights(Random& random);
  /// The same with the shortest span that is soon found, for operands that fill much of their box.
  bool choose_short_weights();

  std::vector<size_t> variables;
  std::vector<u64> strides;
  std::vector<i64> weights;
  std::array<TermColumns, 2> both;
  /// Whether g is the first.
  bool is_swapped = false;

 private:
  /// False unless the weights suit.
  bool take_weights();

  const Call& call_;
};

}  // namespace sumset::detail
