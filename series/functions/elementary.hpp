#pragma once

#include <sumset/elementary.hpp>

#include "series/functions/recipe.hpp"

// The recipes of the functions in <sumset/elementary.hpp>, and of quotients.

namespace sumset::detail {

struct NamedFunction {
  std::string_view name;
  Elementary function;
};

/// The functions that a text can call.
inline constexpr std::array kNamedFunctions{
#define SUMSET_ROW(name, description) NamedFunction{#name, Elementary::name},
    SUMSET_FOR_EACH_ELEMENTARY(SUMSET_ROW)
#undef SUMSET_ROW
};

/// Both take the arguments' constant terms, and throw MathError if there is no expansion there. Only a power has an
/// exponent.
Recipe function_recipe(const Arithmetic& k, Elementary function, const Number& f0, const Rational& exponent);
Recipe quotient_recipe(const Arithmetic& k, const Number& f0, const Number& g0);

}  // namespace sumset::detail
