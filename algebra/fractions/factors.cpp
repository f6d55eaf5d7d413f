#include "algebra/fractions/factors.hpp"

#include "common/polynomials/laurent.hpp"

namespace sumset::detail {

Denominator split_atoms(const Steps& steps, const Denominator& powers) {
  Denominator all;
  for (const AtomPower& power : powers) {
    if (power.atom->is_irreducible) {
      all.push_back(power);
      continue;
    }
    for (auto& [base, exponent] : factor_terms(steps.call, power.atom->terms).powers)
      all.push_back({make_atom(steps, std::move(base), true), checked_exponent(u128{power.exponent} * exponent)});
  }
  std::ranges::sort(all, [&](const AtomPower& a, const AtomPower& b) {
    return sorts_before(steps.ring, a.atom->terms, b.atom->terms);
  });
  return all;
}

Factorisation factor_fraction(const Fraction& f, FunctionRef<Factorisation(const Value&)> factor) {
  Factorisation all = factor(f.numerator);
  for (const auto& [atom, outer] : f.denominator) {
    if (atom->is_irreducible) {
      all.powers.push_back({atom->terms.clone(), -static_cast<i64>(outer)});
      continue;
    }
    for (auto& [base, exponent] : factor(atom->terms).powers)
      all.powers.push_back({std::move(base), -static_cast<i64>(checked_exponent(u128{outer} * exponent))});
  }
  return all;
}

Factorisation KnownFactors::factor(const Value& f) {
  // Trying more would take longer than factoring a short polynomial does.
  constexpr size_t kMostKnown = 64;
  Value rest = without_shift(f);
  std::vector<FactorPower> found;
  for (auto atom = atoms_.begin(); atom != atoms_.end() && rest.size() > 1; ++atom) {
    i64 exponent = 0;
    for (; auto quotient = divided_by_atom(steps_, rest, **atom); ++exponent) rest = *std::move(quotient);
    if (exponent == 0) continue;
    enter_method(Method::known_factors);
    found.push_back({(*atom)->terms.clone(), exponent});
    std::rotate(atoms_.begin(), atom, atom + 1);
  }
  rest.shift = f.shift;
  Factorisation all = factor_terms(steps_.call, rest);
  for (const FactorPower& power : all.powers) {
    if (power.base.size() > 1) atoms_.insert(atoms_.begin(), make_atom(steps_, power.base.clone(), true));
  }
  atoms_.resize(std::min(atoms_.size(), kMostKnown));
  std::ranges::move(found, std::back_inserter(all.powers));
  return all;
}

}  // namespace sumset::detail
