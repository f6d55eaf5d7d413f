#include "series/functions/recipe_run.hpp"

namespace sumset::detail {

RecipeRun::RecipeRun(Recipe recipe, std::vector<const KnownParts*> arguments, u64 spacing)
    : recipe_(std::move(recipe)), registers_(std::move(arguments)) {
  while (registers_.size() < recipe_.registers) {
    registers_.push_back(&own_.emplace_back());
    own_.back().push_back(nullptr);
  }
  for (const Recipe::Step& step : recipe_.steps) {
    for (const Recipe::Inner& inner : step.inner)
      convolutions_.emplace_back(*registers_[inner.x], *registers_[inner.y], 1, 1, spacing);
  }
}

void RecipeRun::advance(const Call& call) {
  const PolynomialRing& ring = call.ring;
  const Arithmetic& k = ring.arithmetic;
  const size_t n = degree_ + 1;
  auto convolution = convolutions_.begin();
  for (const Recipe::Step& step : recipe_.steps) {
    KnownParts& target = own_[step.target - recipe_.arguments];
    if (target.size() > n) {  // from an attempt that failed further on
      convolution += static_cast<std::ptrdiff_t>(step.inner.size());
      continue;
    }
    BalancedSum sum(ring);
    for (const Recipe::Linear& linear : step.linear) {
      if (const HomogeneousPart& part = (*registers_[linear.source])[n])
        sum.add(scale_terms(ring, *part, linear.factor));
    }
    for (const Recipe::Inner& inner : step.inner) {
      Value products = (convolution++)->part(call, n);
      sum.add(inner.factor.is_one() ? std::move(products) : scale_terms(ring, products, inner.factor));
    }
    Value value = sum.finish();
    // Modulo M, a part that has vanished may be one that would have had to be divided by zero.
    if (step.power != 0 && (!value.empty() || k.characteristic() != 0))
      value = step.power > 0 ? scale_terms(ring, value, k.from(n)) : divide_terms(ring, value, k.from(n));
    if (!value.empty()) last_nonzero_ = n;
    target.push_back(share_part(std::move(value)));
  }
  degree_ = n;
}

}  // namespace sumset::detail
