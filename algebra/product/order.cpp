#include "algebra/product/order.hpp"

#include <cmath>

#include "algebra/product/chain.hpp"
#include "common/execution/execution.hpp"
#include "common/polynomials/queries.hpp"
#include "dispatch/analysis/analysis.hpp"
#include "dispatch/analysis/costs.hpp"

namespace sumset::detail {
namespace {

// Nanoseconds for a term product of a merge, and for a limb of a dense result. Only their orders of magnitude matter.
constexpr double kMergedProduct = 4;
constexpr double kDenseLimb = 100;

using FactorList = std::span<const Value* const>;

// The boxes of more variables are too empty for their size to say much about a product.
constexpr size_t kMostDenseVariables = 3;

Value from_left_to_right(const Call& call, FactorList factors) {
  return multiply_in_turn(call, *factors[0], factors.subspan(1));
}

/// Upper bounds on a product of some of the factors.
struct Bulk {
  double terms = 1;
  double bits = 0;
  std::array<double, kMostDenseVariables> degrees{};

  [[nodiscard]] double limbs() const { return std::floor(bits / 64) + 1; }
};

class ProductTree {
 public:
  ProductTree(const Call& call, FactorList factors) : call_(call), factors_(factors) {
    const Arithmetic& arithmetic = call.ring.arithmetic;
    std::vector<size_t> used;
    for (const Value* f : factors) {
      Bulk bulk{static_cast<double>(f->size())};
      if (arithmetic.grows() && !f->empty())
        bulk.bits = static_cast<double>(magnitude_bits(f->coefficients)) + std::log2(bulk.terms);
      for (const auto& outlier : f->coefficients.outliers)
        bulk.bits = std::max(bulk.bits, static_cast<double>(outlier.value.bits()));
      const std::vector<u64> degrees = partial_degrees(call.ring, *f);
      for (size_t v = 0; v < degrees.size(); ++v) {
        if (degrees[v] == 0) continue;
        const size_t place = std::find(used.begin(), used.end(), v) - used.begin();
        if (place == kMostDenseVariables) return;
        if (place == used.size()) used.push_back(v);
        bulk.degrees[place] = static_cast<double>(degrees[v]);
        if (const auto cap = call.cutoff.cap(v)) caps_[place] = static_cast<double>(*cap);
      }
      bulks_.push_back(bulk);
    }
  }

  [[nodiscard]] bool applies() const { return bulks_.size() == factors_.size(); }

  Value product() {
    splits_.resize(factors_.size());
    estimate(0, factors_.size());
    return product(0, factors_.size());
  }

 private:
  struct Estimate {
    Bulk bulk;
    double nanoseconds = 0;
  };

  /// Of at least two factors.
  [[nodiscard]] Value product(size_t begin, size_t end) const {
    const size_t middle = (begin + end) / 2;
    if (!splits_[middle]) return from_left_to_right(call_, factors_.subspan(begin, end - begin));
    return multiply_terms(call_, product(begin, middle), product(middle, end));
  }

  [[nodiscard]] Estimate times(const Estimate& a, const Estimate& b) const {
    Bulk bulk{a.bulk.terms * b.bulk.terms, a.bulk.bits + b.bulk.bits};
    double cells = 1;
    for (size_t v = 0; v < kMostDenseVariables; ++v)
      cells *= 1 + (bulk.degrees[v] = std::min(caps_[v], a.bulk.degrees[v] + b.bulk.degrees[v]));
    const double rows = std::min(a.bulk.terms, b.bulk.terms);
    const double each =
        rows <= costs().few_rows ? costs().run_step : kMergedProduct * (bulk.terms > 4 * cells ? 0.25 : 4);
    const double merging = bulk.terms * (each + coefficient_cost(a.bulk.limbs(), b.bulk.limbs()));
    bulk.terms = std::min(bulk.terms, cells);
    const double dense = cells * bulk.limbs() * kDenseLimb;
    return {bulk, a.nanoseconds + b.nanoseconds + std::min(merging, dense) + (rows > 2 ? costs().call : 0)};
  }

  /// Decides where to split, too.
  Estimate estimate(size_t begin, size_t end) {
    Estimate chain{bulks_[begin]};
    for (size_t k = begin + 1; k < end; ++k) chain = times(chain, {bulks_[k]});
    if (end - begin < 4 || chain.nanoseconds < costs().call) return chain;
    poll_stop();
    const size_t middle = (begin + end) / 2;
    const Estimate halves = times(estimate(begin, middle), estimate(middle, end));
    splits_[middle] = halves.nanoseconds < chain.nanoseconds;
    return splits_[middle] ? halves : chain;
  }

  const Call& call_;
  FactorList factors_;
  std::vector<Bulk> bulks_;
  std::vector<bool> splits_;  // for each range of the recursion, at its middle
  std::array<double, kMostDenseVariables> caps_{HUGE_VAL, HUGE_VAL, HUGE_VAL};
};

}  // namespace

Value multiply_in_good_order(const Call& call, FactorList factors) {
  if (!call.ring.arithmetic.exact || factors.size() == 2 || call.execution.needs_gpu())
    return from_left_to_right(call, factors);
  // Single terms cost least while the product is short.
  std::vector<const Value*> ordered(factors.begin(), factors.end());
  std::stable_partition(ordered.begin(), ordered.end(), [](const Value* f) { return f->size() <= 1; });
  constexpr size_t kLeastForTree = 8;
  if (ordered.size() >= kLeastForTree) {
    if (ProductTree tree(call, ordered); tree.applies()) return tree.product();
  }
  return from_left_to_right(call, ordered);
}

}  // namespace sumset::detail
