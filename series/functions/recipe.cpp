#include "series/functions/recipe.hpp"

namespace sumset::detail {
namespace {

/// Registers that only note what is asked of them.
struct Recorder {
  void begin(size_t target, int power) {
    recipe.steps.push_back({target, power});
    recipe.registers = std::max(recipe.registers, target + 1);
  }
  void add(const Linear<Element>& term) { recipe.steps.back().linear.push_back({term.factor.value, term.source}); }
  void add(const Inner<Element>& term) { recipe.steps.back().inner.push_back({term.factor.value, term.x, term.y}); }
  static void end() {}

  Recipe recipe;
};

/// Makes the steps read scaled copies of the arguments.
Recipe with_scale(Recipe recipe, const Number& scale) {
  if (scale.is_one()) return recipe;
  const auto redirect = [&](size_t& source) { source += source < recipe.arguments ? recipe.registers : 0; };
  for (Recipe::Step& step : recipe.steps) {
    for (Linear<Number>& linear : step.linear) redirect(linear.source);
    for (Inner<Number>& inner : step.inner) {
      redirect(inner.x);
      redirect(inner.y);
    }
  }
  for (size_t a = 0; a < recipe.arguments; ++a)
    recipe.steps.insert(recipe.steps.begin(), {recipe.registers + a, 0, {{scale, a}}});
  recipe.registers += recipe.arguments;
  return recipe;
}

template <class Steps>
Recipe record(const Recurrence<Element, Steps>& recurrence, size_t arguments) {
  Recorder recorder{{arguments, arguments, {}, recurrence.constant.value}};
  recurrence.steps(recorder);
  return with_scale(std::move(recorder.recipe), recurrence.scale.value);
}

}  // namespace

Recipe function_recipe(const Arithmetic& k, Elementary function, const Number& f0, const Rational& exponent) {
  const Element at{&k, f0};
  if (function != Elementary::power)
    return with_recurrence(function, at, [](const auto& recurrence) { return record(recurrence, 1); });
  const Element g0 = power_at(at, exponent);
  return record(recurrences::power(at, {&k, k.from(exponent)}, g0), 1);
}

Recipe quotient_recipe(const Arithmetic& k, const Number& f0, const Number& g0) {
  return record(recurrences::quotient<Element>({&k, f0}, {&k, g0}), 2);
}

}  // namespace sumset::detail
