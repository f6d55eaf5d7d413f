#include <atomic>

#include "algebra/apart/apart.hpp"
#include "algebra/apart/extended_gcd.hpp"
#include "algebra/elimination/resultant.hpp"
#include "algebra/fractions/factors.hpp"
#include "common/base/limits.hpp"

// The terms of a pole P^k are the first k digits, in the base P, of the fraction times P^k. The digits of the numerator
// are divided by those of one other factor after another. So the factors are never multiplied together, and each of
// their resultants with P stays an atom of its own.
namespace sumset::detail {
namespace {

/// Arithmetic in the base of a polynomial with the variable. No denominator here has that variable.
class PoleBase {
 public:
  PoleBase(const Fractions& fractions, const Value& pole, size_t variable)
      : k_(fractions),
        pole_(pole),
        variable_(variable),
        list_(coefficient_list(fractions.call, pole, variable)),
        over_lead_(fractions.raise({list_.back().clone()}, -1)) {}

  [[nodiscard]] Fraction remainder(const Fraction& f) const {
    const u64 size = degree_of(f) + 1;
    if (size < list_.size()) return f.clone();
    const CoefficientList rest = pseudo_remainder(k_, coefficient_list(k_.call, f.numerator, variable_), list_);
    return k_.multiply(
        {from_coefficient_list(k_, rest, variable_)},
        k_.multiply({k_.one(), f.denominator}, k_.raise(over_lead_, static_cast<i64>(size + 1 - list_.size()))));
  }
  /// Of f less a fraction that has the same remainder.
  [[nodiscard]] Fraction quotient(const Fraction& f, const Fraction& rest) const {
    Fraction multiple = k_.add(f, rest, true);
    multiple.numerator = k_.quotient(multiple.numerator, pole_);
    return multiple;
  }

  /// From the lowest on, up to `most` of them.
  [[nodiscard]] std::vector<Fraction> digits(Fraction f, size_t most) const {
    std::vector<Fraction> all;
    while (all.size() < most && !f.numerator.empty()) {
      poll_stop();
      all.push_back(remainder(f));
      if (all.size() < most) f = quotient(f, all.back());
    }
    return all;
  }

  /// Divides a number of digits by a power of a polynomial that is coprime to the base.
  void divide(std::vector<Fraction>& series, const Value& other, u64 exponent) const {
    const std::vector<Fraction> by = digits({other.clone()}, series.size());
    const Fraction inverse = degree_of(by[0]) == 0 ? k_.raise(by[0], -1)
                                                   : k_.multiply(inverse_modulo(k_, by[0].numerator, pole_, variable_),
                                                                 k_.raise({k_.one(), by[0].denominator}, -1));
    if (series.size() == 1 && degree_of(inverse) == 0) {
      series[0] = k_.multiply(series[0], k_.raise(inverse, static_cast<i64>(exponent)));
      return;
    }
    for (; exponent != 0; --exponent) {
      for (size_t j = 0; j < series.size(); ++j) {
        poll_stop();
        Fraction rest = std::move(series[j]);
        for (size_t i = 1; i <= j && i < by.size(); ++i) rest = k_.add(rest, k_.multiply(by[i], series[j - i]), true);
        series[j] = remainder(k_.multiply(remainder(rest), inverse));
        // Products of digits carry into the next, unless the base is linear.
        if (list_.size() > 2 && j + 1 < series.size())
          series[j + 1] = k_.add(series[j + 1], quotient(rest, k_.multiply(by[0], series[j])));
      }
    }
  }

 private:
  [[nodiscard]] u64 degree_of(const Fraction& f) const {
    return exponent_range(k_.ring, f.numerator, variable_).greatest;
  }

  const Fractions& k_;
  const Value& pole_;
  size_t variable_;
  CoefficientList list_;
  Fraction over_lead_;
};

}  // namespace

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
