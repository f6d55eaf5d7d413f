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

/// n^power, for a power of -1, 0 or 1.
inline Number degree_factor(const Arithmetic& k, u64 n, int power) {
  return power == 0 ? k.one() : power > 0 ? k.from(n) : k.divide(k.one(), k.from(n));
}

}  // namespace sumset::detail
