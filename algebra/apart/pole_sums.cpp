#include "algebra/apart/pole_sums.hpp"

#include <numeric>
#include <set>

#include "common/base/limits.hpp"

namespace sumset::detail {
namespace {

u64 sum_of(const std::vector<u64>& exponents) { return std::reduce(exponents.begin(), exponents.end()); }

bool goes_into(const std::vector<u64>& a, const std::vector<u64>& b) {
  return std::ranges::equal(a, b, std::less_equal());
}

template <class Operation>
std::vector<u64> each_of(std::vector<u64> a, const std::vector<u64>& b, Operation operation) {
  std::ranges::transform(a, b, a.begin(), operation);
  return a;
}

double bytes_of(const PoleSum& sum) {
  size_t words = 0;
  for (const auto& [poles, f] : sum)
    words += poles.size() + f.keys.size() + f.coefficients.flat.size() + sizeof(Value) / 4;
  return static_cast<double>(words * sizeof(u64));
}

class Buchberger {
 public:
  explicit Buchberger(const Steps& steps) : steps_(steps) {}

  void add(PoleSum f) {
    reduce_poles(steps_, f, [&](const Poles&) -> const std::vector<PoleSum>& { return basis_; });
    if (f.empty()) return;
    const Number unit = coefficient_at(steps_.ring, f.begin()->second, 0);
    for (auto& [poles, numerator] : f) steps_.ring.arithmetic.divide(numerator, unit);
    require_memory(bytes_ += bytes_of(f) + static_cast<double>(64 * basis_.size()), steps_.call.execution.memory(),
                   "these partial fractions");
    std::vector<u64>& lead = leads_.emplace_back(f.begin()->first);
    ExponentReader reader(steps_.ring, f.begin()->second);
    std::ranges::copy(reader(0), std::back_inserter(lead));
    for (size_t i = 0; i < basis_.size(); ++i) {
      // Leading monomials without a common factor give nothing new.
      if (const Pair pair = pair_of(i, basis_.size()); pair[0] != sum_of(lead) + sum_of(leads_[i])) open_.insert(pair);
    }
    basis_.push_back(std::move(f));
  }

  std::vector<PoleSum> finish() {
    while (!open_.empty()) {
      poll_stop();
      const Pair pair = open_.extract(open_.begin()).value();
      const std::vector<u64> common = multiple_of(pair[1], pair[2]);
      if (follows_from_others(pair[1], pair[2], common)) continue;
      PoleSum difference;
      for (const size_t side : {1, 2}) {
        Poles poles = each_of(common, leads_[pair[side]], std::minus());
        const Arithmetic& k = steps_.ring.arithmetic;
        const Value monomial = single_term(steps_.ring, std::span(poles).last(steps_.ring.size()),
                                           side == 1 ? k.one() : k.negate(k.one()));
        poles.resize(poles.size() - steps_.ring.size());
        subtract_multiple(steps_, difference, monomial, poles, basis_[pair[side]].begin(), basis_[pair[side]].end());
      }
      add(std::move(difference));
    }
    std::vector<PoleSum> needed;
    for (size_t i = 0; i < basis_.size(); ++i) {
      if (std::ranges::count_if(leads_, [&](const std::vector<u64>& other) { return goes_into(other, leads_[i]); }) ==
          1)
        needed.push_back(std::move(basis_[i]));
    }
    return needed;
  }

 private:
  /// The degree of the least common multiple of two leading monomials, and their indices.
  using Pair = std::array<u64, 3>;

  [[nodiscard]] std::vector<u64> multiple_of(size_t i, size_t j) const {
    return each_of(leads_[i], leads_[j], std::ranges::max);
  }
  [[nodiscard]] Pair pair_of(size_t i, size_t j) const {
    return {sum_of(multiple_of(i, j)), std::max(i, j), std::min(i, j)};
  }

  /// The chain criterion.
  [[nodiscard]] bool follows_from_others(size_t i, size_t j, const std::vector<u64>& common) const {
    for (size_t k = 0; k < leads_.size(); ++k) {
      if (k != i && k != j && goes_into(leads_[k], common) && !open_.contains(pair_of(i, k)) &&
          !open_.contains(pair_of(j, k)))
        return true;
    }
    return false;
  }

  const Steps& steps_;
  std::vector<PoleSum> basis_;
  /// The exponents of the q, and then those of the ring's variables.
  std::vector<std::vector<u64>> leads_;
  std::set<Pair> open_;
  double bytes_ = 0;
};

}  // namespace

bool HigherPoles::operator()(const Poles& a, const Poles& b) const {
  const auto order = sum_of(a) <=> sum_of(b);
  return std::is_neq(order) ? std::is_gt(order) : a > b;
}

void subtract_multiple(const Steps& steps, PoleSum& sum, const Value& numerator, const Poles& poles,
                       PoleSum::const_iterator first, PoleSum::const_iterator last) {
  for (; first != last; ++first) {
    const auto term = sum.try_emplace(each_of(poles, first->first, std::plus()), zero_terms(steps.ring)).first;
    term->second = subtract_terms(steps.ring, term->second, steps.product(numerator, first->second));
    if (term->second.empty()) sum.erase(term);
  }
}

void reduce_poles(const Steps& steps, PoleSum& sum, FunctionRef<const std::vector<PoleSum>&(const Poles&)> relations) {
  size_t passed = 0;
  for (auto term = sum.begin(); term != sum.end(); term = term->second.empty() ? sum.erase(term) : std::next(term)) {
    poll_stop();
    if (++passed % (64 + sum.size() / 8) == 0)
      require_memory(bytes_of(sum), steps.call.execution.memory(), "these partial fractions");
    const std::vector<PoleSum>& all = relations(term->first);
    // It goes round until a whole turn has changed nothing.
    for (size_t k = 0, unchanged = 0; unchanged < all.size() && !term->second.empty();
         k = (k + 1) % all.size(), ++unchanged) {
      const auto& [poles, lead] = *all[k].begin();
      if (!goes_into(poles, term->first)) continue;
      QuotientAndRemainder both = divide_with_remainder(steps.ring, term->second, lead, steps.call.execution);
      if (both.quotient.empty()) continue;
      term->second = std::move(both.remainder);
      subtract_multiple(steps, sum, both.quotient, each_of(term->first, poles, std::minus()), std::next(all[k].begin()),
                        all[k].end());
      unchanged = 0;
    }
  }
}

std::vector<PoleSum> complete_relations(const Steps& steps, std::vector<PoleSum> given) {
  enter_method(Method::buchberger);
  Buchberger search(steps);
  for (PoleSum& f : given) search.add(std::move(f));
  return search.finish();
}

}  // namespace sumset::detail
