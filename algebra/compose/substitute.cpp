#include "algebra/compose/substitute.hpp"

#include <map>

#include "algebra/compose/monomial_tree.hpp"
#include "algebra/core/monomial_map.hpp"
#include "algebra/evaluate/evaluate.hpp"
#include "algebra/product/power.hpp"
#include "algebra/sum/sum.hpp"
#include "common/base/limits.hpp"
#include "common/execution/execution.hpp"
#include "common/polynomials/queries.hpp"
#include "common/polynomials/term_list.hpp"

// A replacement of one term is applied to each term on its own: its coefficient scales the term, and its monomial moves
// the exponents. What is left is a polynomial in the variables with longer replacements, which takes Horner's rule.

namespace sumset::detail {
namespace {

class Substitution {
 public:
  Substitution(const Call& call, const Value& f, const std::vector<const Value*>& values)
      : call_(call),
        ring_(call.ring),
        f_(&f),
        values_(values),
        degrees_(partial_degrees(ring_, f)),
        map_{ring_, ring_, {}} {}

  Value run() {
    const bool degrees_fit = image_degree() <= kMaxDegree;
    for (size_t v = 0; v < values_.size(); ++v) {
      if (degrees_[v] != 0 && values_[v] != nullptr && values_[v]->empty()) drop_multiples_of(v);
    }
    for (size_t v = 0; v < values_.size(); ++v) {
      if (degrees_[v] == 0) continue;
      const Value* const value = values_[v];
      if (value == nullptr) {
        map_.moves.push_back({v, v});
      } else if (value->size() == 1 && !value->is_shifted() && (degrees_fit || is_constant(*value)) &&
                 has_short_powers(v)) {
        apply_term(v, *value);
      } else {
        outer_.push_back(v);
      }
    }
    return outer_.empty() ? call_.cutoff.apply(map_monomials(map_, *f_, degrees_)) : by_horner();
  }

 private:
  /// A bound on the degrees that the replacements of one term lead to.
  [[nodiscard]] u128 image_degree() const {
    u128 sum = 0;
    for (size_t v = 0; v < values_.size() && sum <= kMaxDegree; ++v) {
      if (degrees_[v] == 0 || (values_[v] != nullptr && values_[v]->size() != 1)) continue;
      sum += u128{degrees_[v]} * (values_[v] != nullptr ? total_degree(ring_, *values_[v]) : 1);
    }
    return sum;
  }

  /// Horner's rule needs no table of powers, and so is left the numbers whose powers are long.
  [[nodiscard]] bool has_short_powers(size_t variable) const {
    constexpr double kMostBits = 2048;
    if (!ring_.arithmetic.grows()) return true;
    const Value& value = *values_[variable];
    const double bits = log2_magnitude(value.coefficients.integer(0)) + log2_magnitude(value.denominator());
    return bits * static_cast<double>(degrees_[variable]) <= kMostBits;
  }

  [[nodiscard]] Buffer<u64> exponents_of(size_t variable) const {
    const VariableReader reader(ring_.order, f_->layout, variable);
    Buffer<u64> all(f_->size());
    in_columns(all.size(), [&](size_t begin, size_t count) { reader.read(&all[begin], f_->key(begin), count); });
    return all;
  }

  void drop_multiples_of(size_t variable) {
    const Buffer<u64> exponents = exponents_of(variable);
    changed_ = f_->part(select_terms(*f_, [&](size_t i) { return exponents[i] == 0; }));
    f_ = &changed_;
    degrees_ = partial_degrees(ring_, changed_);
  }

  void apply_term(size_t variable, const Value& term) {
    ExponentReader reader(ring_, term);
    const auto exponents = reader(0);
    for (size_t v = 0; v < exponents.size(); ++v) {
      if (exponents[v] != 0) map_.moves.push_back({variable, v, exponents[v]});
    }
    const Number base = coefficient_at(ring_, term, 0);
    if (base.is_one()) return;
    // The table has every power up to the degree, or else one for each term.
    Buffer<u64> which = exponents_of(variable);
    const bool dense = degrees_[variable] < which.size();
    std::vector<Number> powers(dense ? degrees_[variable] + 1 : which.size());
    for (size_t k = 0; k < powers.size(); ++k) {
      poll_stop(k);
      powers[k] = dense && k != 0 && ring_.arithmetic.exact
                      ? ring_.arithmetic.multiply(powers[k - 1], base)
                      : ring_.arithmetic.power(base, static_cast<i64>(dense ? k : std::exchange(which[k], k)));
    }
    if (f_ != &changed_) changed_ = f_->clone();
    f_ = &changed_;
    ring_.arithmetic.scale_each(changed_, powers, which.data());
  }

  Value by_horner() {
    std::vector<TermGroup> groups = map_in_groups(map_, *f_, degrees_, outer_);
    Buffer<u64> monomials;
    for (const TermGroup& group : groups) monomials.append(group.exponents.data(), outer_.size());
    const MonomialTree tree(monomials, groups.size(), outer_.size(), 0);
    std::vector<BalancedSum> levels;
    while (levels.size() <= tree.depth()) levels.emplace_back(ring_, &call_.execution);
    tree.by_horner(
        [&](const MonomialTree::Node& node, size_t place) {
          levels[node.depth].add(call_.cutoff.apply(std::move(groups[tree.order()[place]].terms)));
        },
        [&](const MonomialTree::Node& node) {
          const Value level = levels[node.depth].finish();
          if (!level.empty())
            levels[node.depth - 1].add(multiply_terms(call_, level, power_of(outer_[node.variable], node.exponent)));
        });
    return levels[0].finish();
  }

  const Value& power_of(size_t variable, u64 exponent) {
    if (exponent == 1) return *values_[variable];
    auto [power, fresh] = powers_.try_emplace({variable, exponent});
    if (fresh) power->second = power_terms(call_, *values_[variable], static_cast<i64>(exponent));
    return power->second;
  }

  const Call& call_;
  const PolynomialRing& ring_;
  const Value* f_;  // the operand, or `changed_` once its terms have been dropped or scaled
  Value changed_;
  const std::vector<const Value*>& values_;
  std::vector<u64> degrees_;
  MonomialMap map_;
  std::vector<size_t> outer_;  // the variables for Horner's rule
  std::map<std::pair<size_t, u64>, Value> powers_;
};

}  // namespace

Value substitute_terms(const Call& call, const Value& f, const std::vector<const Value*>& values) {
  poll_stop();
  if (!are_all_numbers(values)) return Substitution(call, f, values).run();
  std::vector<Number> point;
  point.reserve(values.size());
  for (const Value* value : values) point.push_back(constant_term(call.ring, *value));
  return call.cutoff.apply(constant_terms(call.ring, evaluate_terms(call.ring, f, point)));
}

}  // namespace sumset::detail
