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

Number KnownFactors::split(Value f, Denominator& powers) {
  // Trying more would take longer than factoring a short polynomial does.
  constexpr size_t kMostKnown = 64;
  for (auto atom = atoms_.begin(); atom != atoms_.end() && f.size() > 1; ++atom) {
    const u64 exponent = divide_repeatedly(steps_, f, **atom, ~u64{0});
    if (exponent == 0) continue;
    enter_method(Method::known_factors);
    powers.push_back({*atom, exponent});
    std::rotate(atoms_.begin(), atom, atom + 1);
  }
  Factorisation all = factor_terms(steps_.call, f);
  for (auto& [base, exponent] : all.powers) {
    powers.push_back({make_atom(steps_, std::move(base), true), static_cast<u64>(exponent)});
    if (powers.back().atom->terms.size() > 1) atoms_.insert(atoms_.begin(), powers.back().atom);
  }
  atoms_.resize(std::min(atoms_.size(), kMostKnown));
  return all.constant;
}

Factorisation KnownFactors::factor(const Value& f) {
  Denominator powers;
  Factorisation all{split(without_shift(f), powers)};
  for (const auto& [atom, exponent] : powers) all.powers.push_back({atom->terms.clone(), static_cast<i64>(exponent)});
  for (size_t v = 0; v < f.shift.size(); ++v) {
    if (f.shift[v] != 0) all.powers.push_back({variable_terms(steps_.ring, v), -static_cast<i64>(f.shift[v])});
  }
  return all;
}

Fraction KnownFactors::with_split_atoms(Fraction f) {
  constexpr u64 kMostDegree = 150;
  for (AtomPower& power : std::exchange(f.denominator, {})) {
    if (power.atom->is_irreducible || total_degree(steps_.ring, power.atom->terms) > kMostDegree) {
      f.denominator.push_back(std::move(power));
      continue;
    }
    const size_t first = f.denominator.size();
    (void)split(power.atom->terms.clone(), f.denominator);
    for (AtomPower& part : std::span(f.denominator).subspan(first))
      part.exponent = checked_exponent(u128{part.exponent} * power.exponent);
  }
  return f;
}

}  // namespace sumset::detail
