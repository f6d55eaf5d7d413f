#include "algebra/substitute.hpp"

#include <map>
#include <unordered_map>

#include "algebra/monomial_tree.hpp"
#include "algebra/power.hpp"
#include "algebra/sum.hpp"
#include "common/base/limits.hpp"
#include "common/base/monitor.hpp"
#include "common/polynomials/term_list.hpp"

namespace sumset::detail {
namespace {

/// A replacement of at most one term, which can be applied to each term on its own.
struct Monomial {
  size_t variable;
  Number coefficient;
  std::vector<std::pair<size_t, u64>> exponents;
  std::unordered_map<u64, Number> powers{};
};

/// For each monomial in the variables with longer replacements, what multiplies it.
using Groups = std::map<std::vector<u64>, TermList>;

class Substitution {
 public:
  Substitution(const Call& call, const std::vector<const Value*>& values) : call_(call), ring_(call.ring) {
    for (size_t v = 0; v < values.size(); ++v) {
      if (values[v] == nullptr) {
        monomials_.push_back({v, ring_.arithmetic.one(), {{v, 1}}});
      } else if (values[v]->size() > 1) {
        sums_.push_back({v, values[v]});
      } else {
        monomials_.push_back(monomial(v, *values[v]));
      }
    }
  }

  Value apply(const Value& f) {
    Groups groups = group(f);
    Buffer<u64> monomials;
    std::vector<TermList*> lists;
    for (auto& [exponents, list] : groups) {
      monomials.append(exponents.data(), exponents.size());
      lists.push_back(&list);
    }
    const MonomialTree tree(monomials, lists.size(), sums_.size(), 0);
    std::vector<BalancedSum> levels;
    while (levels.size() <= tree.depth()) levels.emplace_back(ring_);
    tree.by_horner(
        [&](const MonomialTree::Node& node, size_t place) {
          levels[node.depth].add(call_.cutoff.apply(lists[tree.order()[place]]->finish()));
        },
        [&](const MonomialTree::Node& node) {
          const Value level = levels[node.depth].finish();
          if (!level.empty())
            levels[node.depth - 1].add(multiply_terms(call_, level, power_of(sums_[node.variable], node.exponent)));
        });
    return levels[0].finish();
  }

 private:
  struct Sum {
    size_t variable;
    const Value* value;
    std::map<u64, Value> powers{};
  };

  [[nodiscard]] Monomial monomial(size_t variable, const Value& value) const {
    if (value.empty()) return {variable, {}, {}};
    Monomial result{variable, coefficient_at(ring_, value, 0), {}};
    ExponentReader reader(ring_, value);
    const auto exponents = reader(0);
    for (size_t v = 0; v < exponents.size(); ++v) {
      if (exponents[v] != 0) result.exponents.emplace_back(v, exponents[v]);
    }
    return result;
  }

  Groups group(const Value& f) {
    const Arithmetic& arithmetic = ring_.arithmetic;
    Groups groups;
    ExponentReader reader(ring_, f);
    std::vector<u64> outer(sums_.size());
    std::vector<u64> image(ring_.size());
    for (size_t i = 0, size = f.size(); i < size; ++i) {
      check_stop(call_.options);
      const auto term = reader(i);
      Number coefficient = coefficient_at(ring_, f, i);
      std::fill(image.begin(), image.end(), 0);
      for (Monomial& value : monomials_) {
        const u64 exponent = term[value.variable];
        if (exponent == 0) continue;
        for (const auto& [v, e] : value.exponents) {
          image[v] = static_cast<u64>(std::min<u128>(image[v] + u128{e} * exponent, kMaxDegree + 1));
        }
        if (value.coefficient.is_one()) continue;
        auto [power, fresh] = value.powers.try_emplace(exponent);
        if (fresh) power->second = arithmetic.power(value.coefficient, static_cast<i64>(exponent));
        coefficient = arithmetic.multiply(coefficient, power->second);
      }
      if (!call_.cutoff.keeps(image)) continue;
      for (size_t k = 0; k < sums_.size(); ++k) outer[k] = term[sums_[k].variable];
      groups.try_emplace(outer, ring_).first->second.add(image, std::move(coefficient));
    }
    return groups;
  }

  const Value& power_of(Sum& sum, u64 exponent) const {
    auto [power, fresh] = sum.powers.try_emplace(exponent);
    if (fresh) power->second = power_terms(call_, *sum.value, static_cast<i64>(exponent));
    return power->second;
  }

  const Call& call_;
  const PolynomialRing& ring_;
  std::vector<Monomial> monomials_;
  std::vector<Sum> sums_;
};

}  // namespace

Value substitute_terms(const Call& call, const Value& f, const std::vector<const Value*>& values) {
  validate(call.options);
  return Substitution(call, values).apply(f);
}

}  // namespace sumset::detail
