#pragma once

#include "series/functions/convolution.hpp"
#include "series/functions/recipe.hpp"

namespace sumset::detail {

/// Runs a recipe on sparse parts, one degree after another.
class RecipeRun {
 public:
  /// Part k of the arguments has the degree k * `spacing`.
  RecipeRun(Recipe recipe, std::vector<const KnownParts*> arguments, u64 spacing = 1);

  /// The parts of the result so far. Its constant term is left out: the recipe has that.
  [[nodiscard]] const KnownParts& result() const { return own_[0]; }
  /// Adds one part, which the arguments must have. An exception leaves the run as it was.
  void advance(const Call& call);
  /// The last part of any own register that is not zero.
  [[nodiscard]] size_t last_nonzero() const { return last_nonzero_; }

 private:
  /// `convolution` is the number of the step's first one.
  Value next_part(const Call& call, const Recipe::Step& step, size_t convolution);

  Recipe recipe_;
  std::vector<const KnownParts*> registers_;
  std::deque<KnownParts> own_;
  std::deque<Convolution> convolutions_;  // in the order of the steps
  size_t degree_ = 0;
  size_t last_nonzero_ = 0;
};

}  // namespace sumset::detail
