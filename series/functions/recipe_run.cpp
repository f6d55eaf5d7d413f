#include "series/functions/recipe_run.hpp"

namespace sumset::detail {

RecipeRun::RecipeRun(Recipe recipe, std::vector<const KnownParts*> arguments, u64 spacing)
    : recipe_(std::move(recipe)), registers_(std::move(arguments)) {
  while (registers_.size() < recipe_.registers) {
    registers_.push_back(&own_.emplace_back());
    own_.back().push_back(nullptr);
  }
  for_each_inner_product(
      recipe_, [&](size_t x, size_t y) { convolutions_.emplace_back(*registers_[x], *registers_[y], 1, 1, spacing); });
}

/// The registers at degree n, for `run_steps`.
class RecipeRun::Degree {
 public:
  Degree(RecipeRun& run, const Call& call, size_t n) : run_(run), call_(call), n_(n), sum_(call.ring) {}

  // A part is known already if an earlier attempt failed at a later step.
  bool begin(const Recipe::Step& step) { return target(step).size() <= n_; }

  void add_inner(size_t number, const Number& factor) {
    Value products = run_.convolutions_[number].part(call_, n_);
    sum_.add(factor.is_one() ? std::move(products) : scale_terms(call_.ring, products, factor));
  }

  void add_linear(size_t source, const Number& factor) {
    if (const HomogeneousPart& part = (*run_.registers_[source])[n_]) sum_.add(scale_terms(call_.ring, *part, factor));
  }

  void end(const Recipe::Step& step) {
    const PolynomialRing& ring = call_.ring;
    const Arithmetic& k = ring.arithmetic;
    Value value = sum_.finish();
    // Modulo M, a part that has vanished may be one that would have had to be divided by zero.
    if (step.power != 0 && (!value.empty() || k.characteristic() != 0))
      value = step.power > 0 ? scale_terms(ring, value, k.from(n_)) : divide_terms(ring, value, k.from(n_));
    if (!value.empty()) run_.last_nonzero_ = n_;
    target(step).push_back(share_part(std::move(value)));
  }

 private:
  KnownParts& target(const Recipe::Step& step) { return run_.own_[step.target - run_.recipe_.arguments]; }

  RecipeRun& run_;
  const Call& call_;
  size_t n_;
  BalancedSum sum_;
};

void RecipeRun::advance(const Call& call) {
  Degree registers(*this, call, degree_ + 1);
  run_steps(recipe_, registers);
  ++degree_;
}

}  // namespace sumset::detail
