#include "algebra/apart/expansion.hpp"

#include "algebra/apart/pole_base.hpp"
#include "algebra/core/monomial_map.hpp"
#include "common/base/limits.hpp"

namespace sumset::detail {

// The denominator's series comes first, since its terms are short. Each coefficient is then one sum.
std::vector<std::pair<i64, Fraction>> expand_fraction(const Call& whole, const Fraction& f, size_t variable, i64 degree,
                                                      const Fraction* point) {
  const Fractions fractions(whole);
  const PolynomialRing& ring = whole.ring;
  const Value x = variable_terms(ring, variable);
  if (point != nullptr && !point->numerator.empty()) {
    if (has_variable(ring, *point, variable))
      throw InputError("the point of an expansion cannot depend on '" + ring.variables[variable] + "'");
    const Fraction moved = fractions.add({x.clone()}, *point);
    std::vector<const Fraction*> values(ring.size());
    values[variable] = &moved;
    return expand_fraction(whole, fractions.substitute(f, values), variable, degree, nullptr);
  }
  whole.execution.record(Method::pole_series, [] { return Plan(); });
  std::vector<std::pair<i64, Fraction>> terms;
  KnownFactors known(fractions);
  Fraction constant{fractions.one()};
  Denominator others;
  i64 order = 0;
  for (const AtomPower& power : f.denominator) {
    const Value& atom = power.atom->terms;
    exponent_range(ring, atom, variable).greatest == 0 ? constant.denominator.push_back(power)
    : atom.size() == 1                                 ? void(order = static_cast<i64>(power.exponent))
                                                       : others.push_back(power);
  }
  constant = known.with_split_atoms(std::move(constant));
  std::vector<TermGroup> above = coefficients_in(ring, f.numerator, variable);
  const auto power_of = [&](const TermGroup& part) { return static_cast<i64>(part.exponents[0]) - order; };
  std::erase_if(above, [&](const TermGroup& part) { return power_of(part) > degree; });
  std::ranges::reverse(above);
  if (others.empty() || above.empty()) {
    for (TermGroup& part : above)
      terms.emplace_back(power_of(part), fractions.multiply({std::move(part.terms)}, constant));
    whole.execution.progress(1);
    return terms;
  }

  const i64 first = power_of(above[0]);
  require_memory((static_cast<double>(degree) - static_cast<double>(first)) * 4 * sizeof(Fraction),
                 whole.execution.memory(), "this expansion");
  std::vector<Fraction> below;
  below.push_back(std::move(constant));
  while (std::ssize(below) <= degree - first) below.push_back({zero_terms(ring)});
  const PoleBase base(fractions, x, variable);
  for (const auto& [atom, exponent] : others) base.divide(below, atom->terms, exponent, &known);
  std::vector<Fraction> numerators;
  numerators.reserve(above.size());
  for (TermGroup& part : above) numerators.push_back({std::move(part.terms)});
  terms.resize(below.size());
  constexpr double kNanosecondsForTerm = 300;
  share_out(terms.size(), kNanosecondsForTerm * static_cast<double>(terms.size() * f.numerator.size()), [&](size_t k) {
    // The longest go first.
    const size_t j = terms.size() - 1 - k;
    const i64 power = first + static_cast<i64>(j);
    std::vector<Fraction> summands;
    for (size_t i = 0; i < above.size() && power_of(above[i]) <= power; ++i)
      summands.push_back(fractions.multiply(numerators[i], below[power - power_of(above[i])]));
    terms[j] = {power, fractions.sum(std::move(summands))};
    whole.execution.progress(static_cast<double>(k) / static_cast<double>(terms.size()));
  });
  std::erase_if(terms, [](const auto& term) { return term.second.numerator.empty(); });
  whole.execution.progress(1);
  return terms;
}

}  // namespace sumset::detail
