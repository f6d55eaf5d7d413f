#pragma once

#include <cmath>

#include "common/base/isa.hpp"
#include "common/rings/arithmetic.hpp"

// A jet is an array with an entry for each monomial of its basis: a float, or a Rational in all exact rings. These few
// functions are all that differs between the two.

namespace sumset::detail {

template <class Entry>
Entry entry_of(const Number& number) {
  if constexpr (Floating<Entry>) {
    return scalar_of<Entry>(number);
  } else {
    return number.exact;
  }
}

inline Number number_of(const Rational& entry) { return {entry}; }

template <Floating S>
void reduce_entries(const Arithmetic& /*arithmetic*/, std::span<S> /*entries*/) {}
inline void reduce_entries(const Arithmetic& arithmetic, std::span<Rational> entries) {
  if (arithmetic.characteristic() == 0) return;
  for (Rational& entry : entries) entry = arithmetic.from(std::move(entry)).exact;
}

/// Sets `out[k]` to `operation(k)` for a range of k.
template <class Entry, class Operation>
void assign_entries(const Arithmetic& arithmetic, Entry* out, size_t begin, size_t end, Operation operation) {
  const auto loop = [=] {
    for (size_t k = begin; k < end; ++k) out[k] = operation(k);
  };
  if constexpr (std::is_same_v<Entry, double>) {
    vectorised(loop);
  } else {
    loop();
  }
  reduce_entries(arithmetic, std::span(out + begin, end - begin));
}

}  // namespace sumset::detail
