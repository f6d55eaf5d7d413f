#include "algebra/compose/substitute.hpp"

#include <map>
#include "algebra/compose/specialise.hpp"
#include "algebra/univariate/line.hpp"
#include "univariate/shift.hpp"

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
  Substitution(const Call& call, const Value& f, std::span<const Value* const> values)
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
                 has_short_powers(ring_, *value, degrees_[v])) {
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

  void drop_multiples_of(size_t variable) {
    const Buffer<u64> exponents = exponents_of(ring_, *f_, variable);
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
    if (f_ != &changed_) changed_ = f_->clone();
    f_ = &changed_;
    scale_by_powers(ring_, changed_, exponents_of(ring_, changed_, variable), degrees_[variable], base);
  }

  /// With a replacement in one variable, powers grow only in step with the exponent. Two halves that are joined by one
  /// long product then take far less than Horner's many short ones.
  [[nodiscard]] bool favours_halves(size_t groups) const {
    constexpr size_t kLeastGroups = 48;
    const Value& value = *values_[outer_[0]];
    return outer_.size() == 1 && groups >= kLeastGroups && ring_.arithmetic.exact && !call_.cutoff.active() &&
           (is_constant(value) || sole_variable(ring_, value));
  }

  /// The sum of some groups, each over the least power among them.
  Value by_halves(std::span<TermGroup> groups) {
    if (groups.size() == 1) return std::move(groups[0].terms);
    const size_t low = std::bit_floor(groups.size() - 1);
    const std::span upper = groups.first(groups.size() - low);
    const Value lower = by_halves(groups.last(low));
    const Value& power = power_of(outer_[0], upper.back().exponents[0] - groups.back().exponents[0]);
    return add_terms(ring_, multiply_terms(call_, by_halves(upper), power), lower, &call_.execution);
  }

  Value by_horner() {
    std::vector<TermGroup> groups = map_in_groups(map_, *f_, degrees_, outer_);
    if (favours_halves(groups.size())) {
      enter_method(Method::halves);
      const Value sum = by_halves(groups);
      return multiply_terms(call_, sum, power_of(outer_[0], groups.back().exponents[0]));
    }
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
    if (!fresh) return power->second;
    const auto half = exponent != 0 && exponent % 2 == 0 && ring_.arithmetic.residues
                          ? powers_.find({variable, exponent / 2})
                          : powers_.end();
    power->second = half != powers_.end() ? multiply_terms(call_, half->second, half->second)
                                          : power_terms(call_, *values_[variable], static_cast<i64>(exponent));
    return power->second;
  }

  const Call& call_;
  const PolynomialRing& ring_;
  const Value* f_;  // the operand, or `changed_` once its terms have been dropped or scaled
  Value changed_;
  std::span<const Value* const> values_;
  std::vector<u64> degrees_;
  MonomialMap map_;
  std::vector<size_t> outer_;  // the variables for Horner's rule
  std::map<std::pair<size_t, u64>, Value> powers_;
};

/// Empty unless f is a long and dense polynomial in one variable modulo a large prime, and that variable is shifted.
std::optional<Value> taylor_shift_terms(const Call& call, const Value& f, std::span<const Value* const> values) {
  const PolynomialRing& ring = call.ring;
  constexpr size_t kLeastTerms = 8;
  if (!ring.arithmetic.residues || ring.arithmetic.has_zero_divisors || f.size() < kLeastTerms || call.cutoff.active())
    return std::nullopt;
  const auto variable = sole_variable(ring, f);
  const Value* const value = variable ? values[*variable] : nullptr;
  if (value == nullptr || value->size() != 2 || value->is_shifted() || sole_variable(ring, *value) != variable)
    return std::nullopt;
  const Line line(call, *variable);
  const Residues& m = *ring.arithmetic.residues;
  if (line.place(*value) != 1 || line.place(f) >= m.modulus()) return std::nullopt;
  constexpr size_t kArrays = 24;
  line.require_room(line.place(f), kArrays, "this substitution");
  call.execution.record(Method::taylor_shift, [&] { return Plan{.terms = line.place(f) + 1}; });
  const DensePolynomial linear = line.modulo(m, *value);
  return line.terms(m, taylor_shift(m, line.modulo(m, f), linear[1], linear[0]));
}

}  // namespace

Value substitute_terms(const Call& call, const Value& f, const std::vector<const Value*>& values) {
  poll_stop();
  if (!are_all_numbers(values)) {
    Buffer<const Value*> rest{std::span(values)};
    std::optional<Value> special = specialise_terms(call.ring, f, rest);
    if (std::ranges::count(rest, nullptr) == std::ssize(rest))
      return call.cutoff.apply(special ? *std::move(special) : f.clone());
    if (auto shifted = taylor_shift_terms(call, special ? *special : f, rest)) return *std::move(shifted);
    return Substitution(call, special ? *special : f, rest).run();
  }
  std::vector<Number> point;
  point.reserve(values.size());
  for (const Value* value : values) point.push_back(constant_term(call.ring, *value));
  return call.cutoff.apply(constant_terms(call.ring, evaluate_terms(call.ring, f, point)));
}

}  // namespace sumset::detail
