#include "algebra/fractions/fraction.hpp"

#include <algorithm>
#include <map>

#include "algebra/compose/calculus.hpp"
#include "algebra/compose/substitute.hpp"
#include "algebra/core/convert.hpp"
#include "algebra/core/monomial_map.hpp"
#include "algebra/elimination/resultant.hpp"
#include "algebra/evaluate/evaluate.hpp"
#include "common/base/limits.hpp"
#include "common/execution/monitor.hpp"
#include "common/polynomials/laurent.hpp"

namespace sumset::detail {
namespace {

/// What each lacks of their least common multiple, and that itself.
std::array<Denominator, 3> complements(const std::vector<AtomPowers>& atoms) {
  std::array<Denominator, 3> all;
  for (const auto& [atom, exponents] : atoms) {
    const auto [least, greatest] = std::minmax(exponents[0], exponents[1]);
    if (least != greatest) all[exponents[0] == least ? 0 : 1].push_back({atom, greatest - least});
    all[2].push_back({atom, greatest});
  }
  return all;
}

}  // namespace

Fraction Fractions::of(Value f) const {
  Fraction result{std::move(f)};
  if (!result.numerator.is_shifted()) return result;
  Shift shift = std::exchange(result.numerator.shift, {});
  (void)split_into_atoms(*this, single_term(ring, shift, ring.arithmetic.one()), result.denominator);
  return result;
}

// An atom whose exponents differ divides one summand of the new numerator, and is coprime to the other.
Fraction Fractions::add(const Fraction& f, const Fraction& g, bool subtract) const {
  if (g.numerator.empty()) return f.clone();
  if (f.numerator.empty()) return subtract ? negative(g) : g.clone();
  const std::vector<AtomPowers> atoms = common_atoms(*this, f.denominator, g.denominator);
  const std::array<Denominator, 3> lacking = complements(atoms);
  Fraction sum;
  if (lacking[0].empty() && lacking[1].empty()) {
    sum.numerator = (subtract ? subtract_terms : add_terms)(ring, f.numerator, g.numerator, &call.execution);
  } else {
    const Value first = multiply_out(*this, lacking[0]);
    const Value second =
        subtract ? negate_terms(ring, multiply_out(*this, lacking[1])) : multiply_out(*this, lacking[1]);
    sum.numerator = dot_terms(call, std::array{&f.numerator, &g.numerator}, std::array{&first, &second});
  }
  for (size_t k = 0; k < atoms.size() && !sum.numerator.empty(); ++k) {
    const AtomPower& power = lacking[2][k];
    atoms[k].exponents[0] == atoms[k].exponents[1] ? cancel_power(*this, sum.numerator, power, sum.denominator)
                                                   : sum.denominator.push_back(power);
  }
  return sum;
}

// Each numerator is coprime to its own atoms.
Fraction Fractions::multiply(const Fraction& f, const Fraction& g) const {
  if (f.numerator.empty() || g.numerator.empty()) return {zero_terms(ring)};
  Fraction result;
  std::array<std::optional<Value>, 2> cancelled;
  const std::array given{&f.numerator, &g.numerator};
  for (const auto& [atom, exponents] : common_atoms(*this, f.denominator, g.denominator)) {
    const AtomPower power{atom, checked_exponent(u128{exponents[0]} + exponents[1])};
    const size_t side = exponents[0] == 0 ? 0 : 1;
    if (exponents[side] != 0 || is_constant(*given[side])) {
      result.denominator.push_back(power);
    } else {
      std::optional<Value>& own = cancelled[side];
      cancel_power(*this, own ? *own : own.emplace(given[side]->clone()), power, result.denominator);
    }
  }
  const auto& [first, second] = cancelled;
  result.numerator = product(first ? *first : f.numerator, second ? *second : g.numerator);
  return result;
}

Fraction Fractions::product_of(std::vector<Fraction> factors) const {
  if (factors.empty()) return {one()};
  return in_pairs(factors, [&](const Fraction& f, const Fraction& g) { return multiply(f, g); });
}

// What the denominators share cancels before any of it is multiplied out.
Fraction Fractions::divide(const Fraction& f, const Fraction& g) const {
  if (f.denominator.empty() || g.denominator.empty()) return multiply(f, raise(g, -1));
  std::array<Denominator, 3> lacking = complements(common_atoms(*this, f.denominator, g.denominator));
  return multiply({f.numerator.clone(), std::move(lacking[1])},
                  raise({g.numerator.clone(), std::move(lacking[0])}, -1));
}

Fraction Fractions::raise(const Fraction& f, i64 exponent) const {
  if (exponent == 0) return {one()};
  if (exponent == std::numeric_limits<i64>::min()) throw_degree_too_large();
  Fraction result;
  if (exponent < 0) {
    if (f.numerator.empty()) throw DivisionByZero();
    const Number number = split_into_atoms(*this, f.numerator, result.denominator);
    result.numerator = divide_terms(ring, multiply_out(*this, f.denominator), number);
  } else {
    result = f.clone();
  }
  const auto size = static_cast<u64>(std::abs(exponent));
  for (AtomPower& own : result.denominator) own.exponent = checked_exponent(u128{own.exponent} * size);
  if (size != 1) result.numerator = power(result.numerator, size);
  return result;
}

// With P the product of the atoms that have the variable, D'/D is some Q over P, and the derivative is (N' P - N Q) /
// (D P).
Fraction Fractions::derivative(const Fraction& f, size_t variable) const {
  Value all = one();
  Value logarithmic = zero_terms(ring);
  Fraction result;
  Denominator suspects;
  for (const auto& [atom, exponent] : f.denominator) {
    const Value slope =
        scale_terms(ring, derivative_terms(ring, atom->terms, variable), ring.arithmetic.from(exponent));
    if (!slope.empty()) {
      logarithmic = dot_terms(call, std::array<const Value*, 2>{&logarithmic, &slope},
                              std::array<const Value*, 2>{&atom->terms, &all});
      all = product(all, atom->terms);
    }
    (atom->is_irreducible && !slope.empty() ? result.denominator : suspects)
        .push_back({atom, checked_exponent(u128{exponent} + !slope.empty())});
  }
  result.numerator = cross(derivative_terms(ring, f.numerator, variable), all, logarithmic, f.numerator);
  if (result.numerator.empty()) return {zero_terms(ring)};
  for (const AtomPower& power : suspects) cancel_power(*this, result.numerator, power, result.denominator);
  return result;
}

Fraction Fractions::substitute(const Value& f, std::span<const Fraction* const> values) const {
  if (f.empty()) return {zero_terms(ring)};
  MonomialMap kept{ring, ring, {}};
  std::vector<size_t> replaced;
  for (size_t v = 0; v < values.size(); ++v)
    values[v] != nullptr ? replaced.push_back(v) : kept.moves.push_back({v, v});
  if (replaced.empty()) return {f.clone()};
  if (std::ranges::all_of(replaced, [&](size_t v) { return values[v]->denominator.empty(); })) {
    std::vector<const Value*> polynomials(values.size());
    for (const size_t v : replaced) polynomials[v] = &values[v]->numerator;
    return {substitute_terms(call, f, polynomials)};
  }
  std::map<std::pair<size_t, u64>, Fraction> powers;
  std::vector<Fraction> summands;
  for (TermGroup& group : map_in_groups(kept, f, partial_degrees(ring, f), replaced)) {
    poll_stop();
    Fraction& term = summands.emplace_back(Fraction{std::move(group.terms)});
    for (size_t k = 0; k < replaced.size(); ++k) {
      if (group.exponents[k] == 0) continue;
      const auto [known, is_new] = powers.try_emplace({k, group.exponents[k]});
      if (is_new) known->second = raise(*values[replaced[k]], static_cast<i64>(group.exponents[k]));
      term = multiply(term, known->second);
    }
  }
  return sum(std::move(summands));
}

Fraction Fractions::substitute(const Fraction& f, std::span<const Fraction* const> values) const {
  Fraction result = substitute(f.numerator, values);
  for (const auto& [atom, exponent] : f.denominator)
    result = multiply(result, raise(substitute(atom->terms, values), -static_cast<i64>(exponent)));
  return result;
}

Number Fractions::value_at(const Fraction& f, std::span<const Number> point) const {
  const Arithmetic& k = ring.arithmetic;
  Number value = evaluate_terms(ring, f.numerator, point);
  for (const auto& [atom, exponent] : f.denominator)
    value = k.divide(value, k.power(evaluate_terms(ring, atom->terms, point), static_cast<i64>(exponent)));
  return value;
}

std::vector<Value> Fractions::clear_denominators(std::span<const Fraction* const> all, Denominator& common) const {
  for (const Fraction* f : all) {
    if (!f->denominator.empty()) common = complements(common_atoms(*this, common, f->denominator))[2];
  }
  std::vector<Value> numerators;
  numerators.reserve(all.size());
  for (const Fraction* f : all) {
    numerators.push_back(
        common.empty()
            ? f->numerator.clone()
            : product(f->numerator, multiply_out(*this, complements(common_atoms(*this, f->denominator, common))[0])));
  }
  return numerators;
}

Fraction Fractions::converted(const PolynomialRing& from, const Fraction& f) const {
  if (from == ring) return f.clone();
  std::vector<Fraction> below;
  for (const auto& [atom, exponent] : f.denominator)
    below.push_back(raise(of(convert_terms(from, atom->terms, ring)), -static_cast<i64>(exponent)));
  return multiply(of(convert_terms(from, f.numerator, ring)), product_of(std::move(below)));
}

// A resultant is homogeneous in the coefficients of each operand, of the other's degree.
Fraction Fractions::resultant(const Call& whole, const Fraction& f, const Fraction& g, size_t variable) const {
  const auto scale = [&](const Fraction& own, const Fraction& other) {
    const Fraction below{one(), own.denominator};
    if (has_variable(ring, below, variable))
      throw InputError("a resultant needs polynomials in '" + ring.variables[variable] + "', but a denominator has it");
    return raise(below, static_cast<i64>(exponent_range(ring, other.numerator, variable).greatest));
  };
  const Fraction both = multiply(scale(f, g), scale(g, f));
  return multiply({resultant_terms(whole, f.numerator, g.numerator, variable)}, both);
}

bool Fractions::are_equal(const Fraction& f, const Fraction& g) const {
  if (!equal_terms(f.numerator, g.numerator)) return false;
  const auto atoms = common_atoms(*this, f.denominator, g.denominator);
  return std::all_of(atoms.begin(), atoms.end(),
                     [](const AtomPowers& both) { return both.exponents[0] == both.exponents[1]; });
}

bool has_variable(const PolynomialRing& ring, const Fraction& f, size_t variable) {
  const auto has_it = [&](const Value& g) { return exponent_range(ring, g, variable).greatest != 0; };
  return has_it(f.numerator) ||
         std::ranges::any_of(f.denominator, [&](const AtomPower& power) { return has_it(power.atom->terms); });
}

Value Fractions::above_line(const Fraction& f) {
  Value whole = f.numerator.clone();
  whole.set_denominator(1);
  return whole;
}

Value Fractions::below_line(const Fraction& f) const {
  Value all = multiply_out(*this, f.denominator);
  if (f.numerator.denominator() != 1) ring.arithmetic.scale(all, {f.numerator.denominator()});
  return all;
}

}  // namespace sumset::detail
