#include "algebra/apart/pole_base.hpp"

#include "algebra/apart/extended_gcd.hpp"
#include "algebra/core/monomial_map.hpp"

namespace sumset::detail {

PoleBase::PoleBase(const Fractions& fractions, const Value& pole, size_t variable)
    : k_(fractions),
      pole_(pole),
      variable_(variable),
      list_(coefficient_list(fractions.call, pole, variable)),
      over_lead_(fractions.raise({list_.back().clone()}, -1)) {}

Fraction PoleBase::remainder(const Fraction& f) const {
  const u64 size = degree_of(f) + 1;
  if (size < list_.size()) return f.clone();
  const CoefficientList rest = pseudo_remainder(k_, coefficient_list(k_.call, f.numerator, variable_), list_);
  const Fraction scale =
      k_.multiply({k_.one(), f.denominator}, k_.raise(over_lead_, static_cast<i64>(size + 1 - list_.size())));
  return k_.multiply({from_coefficient_list(k_, rest, variable_)}, scale);
}

Fraction PoleBase::quotient(const Fraction& f, const Fraction& rest) const {
  Fraction multiple = k_.add(f, rest, true);
  multiple.numerator = k_.quotient(multiple.numerator, pole_);
  return multiple;
}

std::vector<Fraction> PoleBase::digits(Fraction f, size_t most) const {
  std::vector<Fraction> all;
  if (pole_.size() == 1) {
    std::vector<TermGroup> parts = coefficients_in(k_.ring, f.numerator, variable_);
    for (; !parts.empty() && parts.back().exponents[0] < most; parts.pop_back()) {
      while (all.size() < parts.back().exponents[0]) all.push_back({zero_terms(k_.ring)});
      all.push_back({std::move(parts.back().terms)});
      if (!f.denominator.empty()) all.back() = k_.multiply(all.back(), {k_.one(), f.denominator});
    }
    return all;
  }
  while (all.size() < most && !f.numerator.empty()) {
    poll_stop();
    all.push_back(remainder(f));
    if (all.size() < most) f = quotient(f, all.back());
  }
  return all;
}

// With the digits c (1 + u), the binomial series in u ends, since u begins with the base.
void PoleBase::divide_by_high_power(std::vector<Fraction>& series, const std::vector<Fraction>& by,
                                    const Fraction& inverse, u64 exponent) const {
  const Fraction scale = k_.raise(inverse, static_cast<i64>(exponent));
  std::vector<Fraction> term;
  term.reserve(series.size());
  for (Fraction& digit : series) term.push_back((digit = k_.multiply(digit, scale)).clone());
  Integer binomial = 1;
  for (size_t n = 1; n < series.size(); ++n) {
    binomial = binomial * -(Integer(exponent) + (n - 1)) / n;
    const Fraction factor{constant_terms(k_.ring, k_.ring.arithmetic.from(binomial))};
    for (size_t j = series.size(); j-- != 0;) {
      poll_stop();
      std::vector<FractionPair> pairs;
      for (size_t i = 1; i <= j && i < by.size(); ++i) pairs.emplace_back(&by[i], &term[j - i]);
      term[j] = k_.multiply(k_.dot(pairs), inverse);
      series[j] = k_.add(series[j], k_.multiply(term[j], factor));
    }
  }
}

void PoleBase::divide(std::vector<Fraction>& series, const Value& other, u64 exponent, KnownFactors* known) const {
  const std::vector<Fraction> by = digits({other.clone()}, series.size());
  Fraction inverse = degree_of(by[0]) == 0 ? k_.raise(by[0], -1)
                                           : k_.multiply(inverse_modulo(k_, by[0].numerator, pole_, variable_),
                                                         k_.raise({k_.one(), by[0].denominator}, -1));
  if (known != nullptr) inverse = known->with_split_atoms(std::move(inverse));
  const bool is_linear = list_.size() == 2;
  if (is_linear && by.size() == 1) {
    inverse = k_.raise(inverse, static_cast<i64>(exponent));
    for (Fraction& digit : series) digit = k_.multiply(digit, inverse);
    return;
  }
  std::vector<size_t> places;
  for (size_t i = 1; i < by.size(); ++i) {
    if (!by[i].numerator.empty()) places.push_back(i);
  }
  if (is_linear && exponent > series.size()) return divide_by_high_power(series, by, inverse, exponent);
  for (; exponent != 0; --exponent) {
    for (size_t j = 0; j < series.size(); ++j) {
      poll_stop();
      Fraction rest = std::move(series[j]);
      for (size_t k = 0; k < places.size() && places[k] <= j; ++k)
        rest = k_.add(rest, k_.multiply(by[places[k]], series[j - places[k]]), true);
      series[j] = is_linear ? k_.multiply(rest, inverse) : remainder(k_.multiply(remainder(rest), inverse));
      // Products of digits carry into the next, unless the base is linear.
      if (!is_linear && j + 1 < series.size())
        series[j + 1] = k_.add(series[j + 1], quotient(rest, k_.multiply(by[0], series[j])));
    }
  }
}

}  // namespace sumset::detail
