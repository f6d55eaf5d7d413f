#pragma once

#include "common/rings/arithmetic.hpp"

// The loops over terms from which rings build their operations on arrays.

namespace sumset::detail {

constexpr size_t kAbsent = ~size_t{0};

/// No terms, in a layout that holds the keys of both.
inline Numerators empty_sum(const Summand& f, const Summand& g) {
  return Numerators(f.support.layout.bits >= g.support.layout.bits ? f.support.layout : g.support.layout,
                    f.coefficients.empty_like());
}

/// Walks both key lists in order. `combine(i, j)` appends the coefficient for terms i of `f` and j of `g`, one of
/// which may be absent, and returns false if they cancel.
template <class Combine>
void merge_keys(Numerators& sum, const Summand& f, const Summand& g, Combine combine) {
  const auto widened = [&](const Support& h) {
    return h.layout == sum.layout ? Buffer<u64>() : repack(h.keys, h.size(), h.layout, sum.layout);
  };
  const Buffer<u64> wide_f = widened(f.support);
  const Buffer<u64> wide_g = widened(g.support);
  const u64* const a = wide_f.empty() ? f.support.keys : wide_f.data();
  const u64* const b = wide_g.empty() ? g.support.keys : wide_g.data();
  u64* const first = sum.keys.renew((f.size() + g.size()) * sum.layout.words);
  sum.coefficients.flat.reserve((f.size() + g.size()) * sum.coefficients.limbs);
  const u64* const last = with_keys(
      sum.layout.words, [=, a_end = f.end, b_end = g.end, i = f.begin, j = g.begin, out = first](auto key_ops) mutable {
        size_t steps = 0;
        const auto emit = [&](const u64* key, size_t from_a, size_t from_b) {
          poll_stop(++steps);
          if (!combine(from_a, from_b)) return;
          key_ops.copy(out, key);
          out += key_ops.words();
        };
        while (i < a_end && j < b_end) {
          const u64* const x = key_ops.at(a, i);
          const u64* const y = key_ops.at(b, j);
          if (key_ops.equal(x, y)) {
            emit(x, i++, j++);
          } else if (key_ops.less(y, x)) {
            emit(x, i++, kAbsent);
          } else {
            emit(y, kAbsent, j++);
          }
        }
        for (; i < a_end; ++i) emit(key_ops.at(a, i), i, kAbsent);
        for (; j < b_end; ++j) emit(key_ops.at(b, j), kAbsent, j);
        return out;
      });
  sum.keys.resize(last - first);
  sum.keys.trim();
  sum.coefficients.flat.trim();
}

/// For coefficients of one word. `operation(a, b)` gets zero for a term that is absent.
template <class Operation>
Numerators merge_words(const Summand& f, const Summand& g, Operation operation) {
  Numerators sum = empty_sum(f, g);
  merge_keys(sum, f, g, [&, a = f.coefficients.flat.data(), b = g.coefficients.flat.data()](size_t i, size_t j) {
    const u64 word = operation(i == kAbsent ? 0 : a[i], j == kAbsent ? 0 : b[j]);
    if (word != 0) sum.coefficients.flat.push_back(word);
    return word != 0;
  });
  return sum;
}

/// Maps each coefficient of one word, and drops those that become zero.
template <class Operation>
Value map_words(const Numerators& f, Operation operation) {
  const size_t size = f.size();
  const size_t words = f.layout.words;
  Numerators image = f.empty_like();
  u64* const keys = image.keys.renew(size * words);
  u64* const values = image.coefficients.flat.renew(size);
  size_t kept = 0;
  for (size_t i = 0; i < size; ++i) {
    poll_stop(i);
    AnyKeys(words).copy(keys + kept * words, f.key(i));
    values[kept] = operation(f.coefficients.flat[i]);
    kept += values[kept] != 0;
  }
  image.keys.resize(kept * words);
  image.coefficients.flat.resize(kept);
  return Value(std::move(image));
}

/// `Arithmetic::store` for coefficients of one word.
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
