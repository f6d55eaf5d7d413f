#pragma once

#include <optional>
#include <vector>

#include "common/rings/arithmetic.hpp"

namespace sumset::detail {

/// The recurrence of an elementary function, as data. Lazy series, jets and truncated polynomials all run these.
///
/// Registers are series, and the first ones are the arguments. For each degree n from 1 up, the steps in turn set
///
///     target_n = n^power * (sum of factor * register_n  +  sum of factor * (x_1 y_(n-1) + ... + x_(n-1) y_1))
///
/// Multiplying part n by n is Euler's derivation, which turns a function's differential equation into such steps.
struct Recipe {
  struct Linear {
    Number factor;
    size_t source;
  };
  struct Inner {
    Number factor;
    size_t x;
    size_t y;
  };
  struct Step {
    size_t target;
    int power;
    std::vector<Linear> linear;
    std::vector<Inner> inner{};
  };

  size_t arguments;
  size_t registers;
  std::vector<Step> steps;
  /// The result is the first register after the arguments. No step reads a constant term.
  Number constant;
};

/// Calls `visit(x, y)` for the recipe's inner products, in the order in which `run_steps` numbers them.
template <class Visit>
void for_each_inner_product(const Recipe& recipe, Visit visit) {
  for (const Recipe::Step& step : recipe.steps) {
    for (const Recipe::Inner& inner : step.inner) visit(inner.x, inner.y);
  }
}

/// Runs a recipe for one degree. The registers hold the series in whatever form suits them, and offer
///
///     begin(step)                  starts the target's part; false if it is known already
///     add_inner(number, factor)    adds a multiple of that inner product's part
///     add_linear(source, factor)   adds a multiple of a register's part
///     end(step)                    completes the part, which by now has the factor n^power
template <class Registers>
void run_steps(const Recipe& recipe, Registers& registers) {
  size_t number = 0;
  for (const Recipe::Step& step : recipe.steps) {
    if (!registers.begin(step)) {
      number += step.inner.size();
      continue;
    }
    for (const Recipe::Inner& inner : step.inner) registers.add_inner(number++, inner.factor);
    for (const Recipe::Linear& linear : step.linear) registers.add_linear(linear.source, linear.factor);
    registers.end(step);
  }
}

}  // namespace sumset::detail
