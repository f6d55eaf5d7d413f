#include "algebra/substitute.hpp"

#include <map>
#include <unordered_map>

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
using Groups = std::map<std::vector<u64>, TermList, std::greater<>>;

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
    // Horner's rule, nested one level for each variable. A level holds the sum so far, still to be multiplied by its
    // variable to the power that the previous group had.
    std::vector<Value> levels;
    for (size_t k = 0; k <= sums_.size(); ++k) levels.push_back(zero_terms(ring_));
    const std::vector<u64>* previous = nullptr;
    const auto close_below = [&](size_t level) {
      for (size_t k = sums_.size(); k-- > level;) {
        levels[k] = add_terms(ring_, levels[k], std::exchange(levels[k + 1], zero_terms(ring_)));
        if (k > level) raise(levels[k], k, (*previous)[k]);
      }
    };
    for (auto& [exponents, list] : groups) {
      if (previous != nullptr) {
        const size_t level =
            std::mismatch(exponents.begin(), exponents.end(), previous->begin()).first - exponents.begin();
        close_below(level);
        raise(levels[level], level, (*previous)[level] - exponents[level]);
      }
      levels.back() = call_.cutoff.apply(list.finish());
      previous = &exponents;
    }
    if (previous != nullptr && !sums_.empty()) {
      close_below(0);
      raise(levels[0], 0, (*previous)[0]);
    }
    return std::move(levels[0]);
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

  void raise(Value& f, size_t level, u64 exponent) {
    if (exponent == 0 || f.empty()) return;
    auto [power, fresh] = sums_[level].powers.try_emplace(exponent);
    if (fresh) power->second = power_terms(call_, *sums_[level].value, static_cast<i64>(exponent));
    f = multiply_terms(call_, f, power->second);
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
