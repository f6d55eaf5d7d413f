#pragma once

#include "common/rings/number_list.hpp"
#include "common/terms/value.hpp"

// The loops from which rings with coefficients of a fixed width build their operations on arrays.

namespace sumset::detail {

/// Replaces each coefficient of one word by `operation(word, index)`, and drops those that become zero.
template <class Operation>
void map_words(Numerators& f, Operation operation) {
  in_stoppable_steps(f.size(), [operation, words = f.coefficients.flat.data()](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) words[i] = operation(words[i], i);
  });
  drop_zeros(f);
}

/// Gives `f` coefficients of `limbs` words and no denominator. `encode(index, words)` writes each. If it throws, `f`
/// stays as it was.
template <class Encode>
void encode_all(Value& f, size_t limbs, Encode encode) {
  Coefficients words{.limbs = limbs, .fixed_width = true, .flat = Buffer<u64>(f.size() * limbs)};
  for (size_t i = 0, size = f.size(); i < size; ++i) {
    poll_stop(i);
    encode(i, &words.flat[i * limbs]);
  }
  f.coefficients = std::move(words);
  f.set_denominator(1);
  drop_zeros(f);
}

/// `Arithmetic::store`, given `encode(number, words)`.
template <class Encode>
Value store_words(Numerators keys, const NumberList& values, Encode encode) {
  keys.coefficients.flat.reserve(values.size() * keys.coefficients.limbs);
  for (size_t i = 0; i < values.size(); ++i) {
    poll_stop(i);
    if (!values.is_zero(i)) encode(values[i], keys.coefficients.flat.extend(keys.coefficients.limbs));
  }
  return Value(std::move(keys));
}

}  // namespace sumset::detail
