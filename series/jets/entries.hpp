#pragma once

#include <sumset/detail/jet_terms.hpp>

#include "common/base/isa.hpp"
#include "common/rings/element.hpp"

// A jet has an entry for each monomial of its basis: a float, or a Rational in all exact rings. These few functions are
// all that differs between the two.
namespace sumset::detail {

/// Expands `MACRO(Entry)` for every type of entries.
#define SUMSET_FOR_EACH_ENTRY(MACRO) MACRO(Rational) MACRO(double) MACRO(Complex) MACRO(Quad)

/// The entries that the processor computes with, so that every other cost shows.
template <class Entry>
concept Native = std::same_as<Entry, double> || std::same_as<Entry, Complex>;

template <class Entry>
Entry entry_of(const Number& number) {
  if constexpr (Floating<Entry>) {
    return scalar_of<Entry>(number);
  } else {
    return number.exact;
  }
}

inline Number number_of(const Rational& entry) { return {entry}; }

/// An entry times a whole number. Residues are left unreduced.
template <class Entry>
Entry times_count(const Entry& entry, u32 count) {
  if constexpr (Native<Entry>) {
    return entry * static_cast<double>(static_cast<int>(count));
  } else {
    return entry * Entry(count);
  }
}

/// Throws MathError if the ring cannot divide by it.
template <class Entry>
Entry over_count(const Arithmetic& arithmetic, const Entry& entry, u32 count) {
  if constexpr (Floating<Entry>) {
    return entry / RealOf<Entry>(count);
  } else {
    return arithmetic.divide(number_of(entry), arithmetic.from(count)).exact;
  }
}

template <Floating S>
void reduce_entries(const Arithmetic& /*arithmetic*/, S* /*entries*/, size_t /*count*/) {}

inline void reduce_entries(const Arithmetic& arithmetic, Rational* entries, size_t count) {
  if (arithmetic.characteristic() == 0) return;
  for (Rational& entry : std::span(entries, count)) entry = arithmetic.from(std::move(entry)).exact;
}

template <class Entry, class Operation>
[[gnu::always_inline]] inline void assign_few(Entry* out, size_t begin, size_t end, Operation operation) {
#ifndef __clang__
#pragma GCC ivdep
#endif
  for (size_t k = begin; k < end; ++k) out[k] = operation(k);
}

template <class Operation>
[[gnu::noinline]] void assign_many(double* out, size_t begin, size_t end, Operation operation) {
  vectorised([=] { assign_few(out, begin, end, operation); });
}

/// Sets `out[k]` to `operation(k)` for a range of k. The operation reads `out` at k or not at all.
template <class Entry, class Operation>
[[gnu::always_inline]] inline void assign_entries(Entry* out, size_t begin, size_t end, Operation operation) {
  constexpr size_t kFew = 40;
  if constexpr (std::is_same_v<Entry, double>) {
    if (end > begin + kFew) return assign_many(out, begin, end, operation);
  }
  assign_few(out, begin, end, operation);
}

}  // namespace sumset::detail
