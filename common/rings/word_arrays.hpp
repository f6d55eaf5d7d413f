#pragma once

#include "common/rings/number_list.hpp"
#include "common/terms/value.hpp"

// The loops from which rings with coefficients of one word build their operations on arrays.

namespace sumset::detail {

/// Replaces each coefficient by `operation(word, index)`, and drops those that become zero.
template <class Operation>
void map_words(Numerators& f, Operation operation) {
  in_stoppable_steps(f.size(), [operation, words = f.coefficients.flat.data()](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) words[i] = operation(words[i], i);
  });
  drop_zeros(f);
}

/// `Arithmetic::from_fractions`, given the word for the numerator at each index.
template <class Encode>
void encode_fractions(Value& f, Encode encode) {
  Coefficients words{.limbs = 1, .fixed_width = true, .flat = Buffer<u64>(f.size())};
  for (size_t i = 0; i < words.flat.size(); ++i) {
    poll_stop(i);
    words.flat[i] = encode(i);
  }
  f.coefficients = std::move(words);
  f.set_denominator(1);
  drop_zeros(f);
}

/// `Arithmetic::store`.
template <class Encode>
Value store_words(Numerators keys, const NumberList& values, Encode encode) {
  keys.coefficients.flat.reserve(values.size());
  for (size_t i = 0; i < values.size(); ++i) {
    poll_stop(i);
    if (!values.is_zero(i)) keys.coefficients.flat.push_back(encode(values[i]));
  }
  return Value(std::move(keys));
}

}  // namespace sumset::detail
