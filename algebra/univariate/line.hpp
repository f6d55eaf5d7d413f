#pragma once

#include "algebra/core/call.hpp"
#include "univariate/polynomial.hpp"

// The way between a ring's polynomials that have only one variable and the arrays of `univariate`.
namespace sumset::detail {

/// The variable of a polynomial that has just one. Its shift is left aside, here and below.
std::optional<size_t> sole_variable(const PolynomialRing& ring, const Value& f);
/// The same for two.
std::optional<size_t> sole_variable(const PolynomialRing& ring, const Value& f, const Value& g);

/// The powers of one power of a variable. Place k of an array stands for the exponent k times the stride.
class Line {
 public:
  Line(const Call& call, size_t variable, u64 stride = 1) : call_(call), variable_(variable), stride_(stride) {}
  /// With the greatest stride that fits both.
  Line(const Call& call, size_t variable, const Value& f, const Value& g);

  [[nodiscard]] u64 stride() const { return stride_; }
  /// The place of a term.
  [[nodiscard]] u64 place(const Value& f, size_t index = 0) const {
    const u64 exponent = VariableReader(call_.ring.order, f.layout, variable_)(f.key(index));
    return stride_ == 1 ? exponent : exponent / stride_;
  }
  /// Throws ResourceError unless there is room for so many arrays of that degree. `what` is such as "this gcd".
  void require_room(u64 degree, size_t arrays, const char* what) const;

  /// The residues of the numerators.
  [[nodiscard]] DensePolynomial modulo(const Residues& m, const Value& f) const;
  [[nodiscard]] std::vector<Integer> integers(const Value& f) const;
  /// Each residue is taken as the integer nearest to zero.
  [[nodiscard]] Value terms(const Residues& m, DenseView residues) const;
  [[nodiscard]] Value terms(std::span<const i64> words) const;
  [[nodiscard]] Value terms(std::span<const Integer> coefficients) const;

 private:
  /// Writes the keys of the places that `has_term` accepts, from the highest down.
  template <class Predicate>
  Value keys_of(size_t places, Predicate has_term) const;

  const Call& call_;
  size_t variable_;
  u64 stride_;
};

}  // namespace sumset::detail
