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

/// How many signed sums of that size share a word that one prime determines. It is at least one.
size_t fields_in_a_word(size_t sum_bits);

}  // namespace sumset::detail
