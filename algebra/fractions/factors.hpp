#pragma once

#include "algebra/factor/factor.hpp"
#include "algebra/fractions/fraction.hpp"

namespace sumset::detail {

/// The same product in irreducible atoms, in the order of `sorts_before`.
Denominator split_atoms(const Steps& steps, const Denominator& powers);

/// `factor` is called for the numerator, and for each atom that is not known to be irreducible.
Factorisation factor_fraction(const Fraction& f, FunctionRef<Factorisation(const Value&)> factor);

/// Factors one polynomial after another. Those of one problem mostly share a few factors, so it tries those first that
/// have turned up lately.
class KnownFactors {
 public:
  explicit KnownFactors(const Steps& steps) : steps_(steps) {}

  Factorisation factor(const Value& f);
  /// The same fraction with irreducible atoms, which spare later sums their gcds. Atoms of a high degree stay whole.
  Fraction with_split_atoms(Fraction f);

 private:
  /// Of a polynomial without a shift. Returns the constant, and appends the powers.
  Number split(Value f, Denominator& powers);

  const Steps& steps_;
  /// The latest to be of use comes first.
  std::vector<AtomPointer> atoms_;
};

}  // namespace sumset::detail
