#pragma once

#include "common/product/dense/embedding.hpp"

namespace sumset::detail {

/// How wide coefficients are cut into digits, which then count as one more variable.
struct Digits {
  size_t limbs;     // in a digit
  size_t slot;      // the digits in a product of two coefficients, before carrying
  size_t sum_bits;  // of a sum of products of digits
};

Digits choose_digits(const Embedding& embedding);

}  // namespace sumset::detail
