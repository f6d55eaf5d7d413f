#include "algebra/apart/apart.hpp"
#include "algebra/apart/pole_sums.hpp"
#include "algebra/core/convert.hpp"
#include "algebra/fractions/factors.hpp"

namespace sumset::detail {
namespace {

/// The relations among each set of factors that a term has. The factors come in one at a time, so those sets stay
/// small.
class Relations {
 public:
  Relations(const Steps& steps, std::vector<Value> factors) : steps_(steps), factors_(std::move(factors)) {}

  const std::vector<PoleSum>& among(const Poles& poles) {
    std::vector<size_t> present;
    for (size_t i = 0; i < poles.size(); ++i) {
      if (poles[i] != 0) present.push_back(i);
    }
    const auto known = known_.find(present);
    return known != known_.end() ? known->second : known_.emplace(present, find(present)).first->second;
  }

 private:
  /// The sum of the factors, each times its number.
  struct Combination {
    Value sum;
    std::vector<Number> numbers;
  };

  [[nodiscard]] Combination factor_itself(size_t i) const {
    Combination one{factors_[i].clone(), std::vector<Number>(factors_.size())};
    one.numbers[i] = steps_.ring.arithmetic.one();
    return one;
  }

  /// Its equation, divided by all the factors in it.
  [[nodiscard]] PoleSum relation_of(const Combination& c) const {
    Poles all;
    for (const Number& number : c.numbers) all.push_back(number.is_zero() ? 0 : 1);
    PoleSum relation;
    if (!c.sum.empty()) relation[all] = c.sum.clone();
    for (size_t i = 0; i < all.size(); ++i) {
      if (all[i] == 0) continue;
      Poles others = all;
      others[i] = 0;
      relation[others] = constant_terms(steps_.ring, steps_.ring.arithmetic.negate(c.numbers[i]));
    }
    return relation;
  }

  // Gauss' elimination on the linear factors. If a combination of them is a number, its relation removes the whole
  // term.
  [[nodiscard]] std::vector<PoleSum> find(const std::vector<size_t>& present) const {
    const PolynomialRing& ring = steps_.ring;
    const Arithmetic& k = ring.arithmetic;
    std::vector<Combination> echelon;
    std::vector<PoleSum> relations;
    for (const size_t i : present) {
      if (total_degree(ring, factors_[i]) != 1) continue;
      enter_method(Method::linear_relations);
      Combination next = factor_itself(i);
      for (const Combination& row : echelon) {
        ExponentReader reader(ring, row.sum);
        const Number times =
            k.negate(k.divide(find_coefficient(ring, next.sum, reader(0)), coefficient_at(ring, row.sum, 0)));
        if (times.is_zero()) continue;
        next.sum = add_terms(ring, next.sum, scale_terms(ring, row.sum, times));
        for (const size_t j : present) next.numbers[j] = k.add(next.numbers[j], k.multiply(times, row.numbers[j]));
      }
      if (is_constant(next.sum)) relations.clear();
      relations.push_back(relation_of(next));
      if (is_constant(next.sum)) return relations;
      echelon.push_back(std::move(next));
    }
    if (echelon.size() == present.size()) return relations;
    relations.clear();
    for (const size_t i : present) relations.push_back(relation_of(factor_itself(i)));
    return complete_relations(steps_, std::move(relations));
  }

  const Steps& steps_;
  std::vector<Value> factors_;
  std::map<std::vector<size_t>, std::vector<PoleSum>> known_;
};

}  // namespace

std::vector<Fraction> apart_in_all(const Call& whole, const Fraction& f) {
  const Denominator powers = split_atoms(Steps(whole), f.denominator);
  const u64 p = whole.ring.arithmetic.characteristic();
  const PolynomialRing ring(whole.ring.variables, Order::degrevlex,
                            p == 0 ? rational_arithmetic() : modular_arithmetic(p));
  const Cutoff keep_all(ring, Truncation::none());
  const Steps steps(Call{ring, keep_all, whole.execution});
  std::vector<Value> factors;
  for (const AtomPower& power : powers) factors.push_back(convert_terms(whole.ring, power.atom->terms, ring));
  Relations relations(steps, std::move(factors));
  const Poles none(powers.size());
  PoleSum sum;
  if (!f.numerator.empty()) sum[none] = convert_terms(whole.ring, f.numerator, ring);
  for (size_t i = 0; i < powers.size(); ++i) {
    for (PoleSum before = std::exchange(sum, {}); !before.empty();) {
      PoleSum::node_type term = before.extract(before.begin());
      term.key()[i] = powers[i].exponent;
      sum.insert(std::move(term));
    }
    reduce_poles(steps, sum, [&](const Poles& poles) -> const std::vector<PoleSum>& { return relations.among(poles); });
    whole.execution.progress(static_cast<double>(i + 1) / static_cast<double>(powers.size() + 1));
  }
  sum.try_emplace(none, zero_terms(ring));
  std::vector<Fraction> all;
  for (auto term = sum.rbegin(); term != sum.rend(); ++term) {
    Fraction& part = all.emplace_back(Fraction{convert_terms(ring, term->second, whole.ring)});
    for (size_t i = 0; i < powers.size(); ++i) {
      if (term->first[i] != 0) part.denominator.push_back({powers[i].atom, term->first[i]});
    }
  }
  const Trace* const trace = whole.execution.trace();
  whole.execution.record(
      trace != nullptr && trace->has(Method::buchberger) ? Method::buchberger : Method::linear_relations,
      [] { return Plan(); });
  whole.execution.progress(1);
  return all;
}

}  // namespace sumset::detail
