#include "series/functions/recipe_run.hpp"

namespace sumset::detail {

RecipeRun::RecipeRun(Recipe recipe, std::vector<const KnownParts*> arguments, u64 spacing)
    : recipe_(std::move(recipe)), registers_(std::move(arguments)) {
  while (registers_.size() < recipe_.registers) {
    registers_.push_back(&own_.emplace_back());
    own_.back().push_back(nullptr);
  }
  for (const Recipe::Step& step : recipe_.steps) {
    for (const Inner<Number>& inner : step.inner)
      convolutions_.emplace_back(*registers_[inner.x], *registers_[inner.y], 1, 1, spacing);
  }
}

Value RecipeRun::next_part(const Call& call, const Recipe::Step& step, size_t convolution) {
  const PolynomialRing& ring = call.ring;
  const Arithmetic& k = ring.arithmetic;
  const size_t n = degree_ + 1;
  BalancedSum sum(ring);
  for (const Inner<Number>& inner : step.inner) {
    Value products = convolutions_[convolution++].part(call, n);
    sum.add(inner.factor.is_one() ? std::move(products) : scale_terms(ring, products, inner.factor));
  }
  for (const Linear<Number>& linear : step.linear) {
    if (const HomogeneousPart& part = (*registers_[linear.source])[n]) sum.add(scale_terms(ring, *part, linear.factor));
  }
  Value value = sum.finish();
  // Modulo M, a part that has vanished may be one that would have had to be divided by zero.
  if (step.power == 0 || (value.empty() && k.characteristic() == 0)) return value;
  return step.power > 0 ? scale_terms(ring, value, k.from(n)) : divide_terms(ring, value, k.from(n));
}

void RecipeRun::advance(const Call& call) {
  size_t convolution = 0;
  for (const Recipe::Step& step : recipe_.steps) {
    // The part is known already if an earlier attempt failed at a later step.
    if (KnownParts& target = own_[step.target - recipe_.arguments]; target.size() <= degree_ + 1) {
      Value part = next_part(call, step, convolution);
      if (!part.empty()) last_nonzero_ = degree_ + 1;
      target.push_back(share_part(std::move(part)));
    }
    convolution += step.inner.size();
  }
  ++degree_;
}

}  // namespace sumset::detail
