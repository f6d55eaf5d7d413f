#include <atomic>

#include "algebra/apart/apart.hpp"
#include "algebra/apart/pole_base.hpp"
#include "algebra/fractions/factors.hpp"
#include "common/base/limits.hpp"

// The terms of a pole P^k are the first k digits, in the base P, of the fraction times P^k. The digits of the numerator
// are divided by those of one other factor after another. So the factors are never multiplied together, and each of
// their resultants with P stays an atom of its own.
namespace sumset::detail {

std::vector<Fraction> apart_in_variable(const Call& whole, const Fraction& f, size_t variable) {
  const Fractions fractions(whole);
  const auto degree_of = [&](const Value& g) { return exponent_range(whole.ring, g, variable).greatest; };
  Fraction above{f.numerator.clone()};
  Denominator poles;
  for (const AtomPower& power : f.denominator)
    (degree_of(power.atom->terms) != 0 ? poles : above.denominator).push_back(power);
  poles = split_atoms(fractions, poles);
  std::erase_if(poles, [&](const AtomPower& power) {
    if (degree_of(power.atom->terms) == 0) above.denominator.push_back(power);
    return degree_of(power.atom->terms) == 0;
  });
  double degree = 0;
  for (const auto& [atom, exponent] : poles)
    degree += static_cast<double>(exponent) * static_cast<double>(degree_of(atom->terms));
  require_memory(degree * 4 * sizeof(Fraction), whole.execution.memory(), "these partial fractions");

  // The last task finds the part without a pole.
  std::vector<std::vector<Fraction>> parts(poles.size() + 1);
  std::atomic<size_t> finished = 0;
  const auto find_part = [&](size_t k) {
    if (k == poles.size()) {
      Fraction rest =
          static_cast<double>(degree_of(above.numerator)) < degree ? Fraction{zero_terms(whole.ring)} : above.clone();
      for (size_t i = 0; i < poles.size() && !rest.numerator.empty(); ++i) {
        const PoleBase base(fractions, poles[i].atom->terms, variable);
        for (u64 copy = 0; copy < poles[i].exponent; ++copy) rest = base.quotient(rest, base.remainder(rest));
      }
      return parts[k].push_back(std::move(rest));
    }
    const PoleBase base(fractions, poles[k].atom->terms, variable);
    std::vector<Fraction> series = base.digits(above.clone(), poles[k].exponent);
    while (series.size() < poles[k].exponent) series.push_back({zero_terms(whole.ring)});
    for (const AtomPower& other : poles) {
      if (&other != &poles[k]) base.divide(series, other.atom->terms, other.exponent);
    }
    for (size_t j = series.size(); j-- != 0;) {
      if (series[j].numerator.empty()) continue;
      series[j].denominator.push_back({poles[k].atom, series.size() - j});
      parts[k].push_back(std::move(series[j]));
    }
    whole.execution.progress(static_cast<double>(++finished) / static_cast<double>(parts.size()));
  };
  constexpr double kNanosecondsForPair = 3000;
  share_out(parts.size(), kNanosecondsForPair * degree * (degree + static_cast<double>(above.numerator.size())),
            find_part);
  std::vector<Fraction> all = std::move(parts.back());
  for (size_t k = 0; k < poles.size(); ++k) std::ranges::move(parts[k], std::back_inserter(all));
  whole.execution.record(Method::pole_series, [] { return Plan(); });
  whole.execution.progress(1);
  return all;
}

}  // namespace sumset::detail
