#pragma once

#include <vector>

#include "series/functions/recurrences.hpp"

namespace sumset::detail {

/// A recurrence as data, for the rings and forms of series in which a step costs far more than looking it up.
struct Recipe {
  struct Step {
    size_t target;
    int power;
    std::vector<Linear<Number>> linear{};
    std::vector<Inner<Number>> inner{};
  };

  size_t arguments;
  size_t registers;
  std::vector<Step> steps;
  /// Of the result, which is the first register after the arguments.
  Number constant;
};

/// Both take the arguments' constant terms, and throw MathError if there is no expansion there. Only a power has an
/// exponent.
Recipe function_recipe(const Arithmetic& k, Elementary function, const Number& f0, const Rational& exponent);
Recipe quotient_recipe(const Arithmetic& k, const Number& f0, const Number& g0);

}  // namespace sumset::detail
