#pragma once

#include "common/terms/keys.hpp"
#include "gpu/kernels/atomics.cuh"
#include "gpu/kernels/launches.hpp"

// The entries of the matrix: which there are, and their keys.
namespace sumset::detail::gpu::SUMSET_BUILD {

/// As `first_failing`, in 32 bits, which takes a device half as many instructions.
template <class Predicate>
SUMSET_DEVICE u32 bisect(u32 begin, u32 end, Predicate holds) {
  while (begin < end) {
    const u32 middle = (begin + end) >> 1;
    const bool right = holds(middle);
    begin = right ? middle + 1 : begin;
    end = right ? end : middle;
  }
  return begin;
}

/// `reaches(column, bound)` says whether an entry of the row is at least a bound.
template <class Bound, class Reaches>
SUMSET_DEVICE ColumnRange strip_between(ColumnRange all, bool has_upper, Bound upper, Bound lower, Reaches reaches) {
  const u32 begin = has_upper ? bisect(all.begin, all.end, [&](u32 j) { return reaches(j, upper); }) : all.begin;
  // Strips are mostly short, so their end is looked for in steps that grow.
  u32 known = begin;
  u32 probe = begin;
  for (u32 step = 1; probe < all.end && reaches(probe, lower); step *= 2) {
    known = probe + 1;
    probe = least(probe + step, all.end);
  }
  return {begin, bisect(known, probe, [&](u32 j) { return reaches(j, lower); })};
}

/// FindEdge for one row, since each thread has another: the columns in which it meets an interval with a lower bound.
SUMSET_DEVICE ColumnRange find_strip(const Operands& in, Interval interval, u32 row) {
  const ColumnRange all = in.ranges != nullptr ? in.ranges[row] : ColumnRange{0, in.columns.size};
  const u64* const columns = in.columns.keys;
  const bool has_upper = interval.upper != nullptr;
  if (in.packing.words == 1) {
    const u64 key = in.rows.keys[row];
    const auto rest = [key](u64 bound) { return bound > key ? bound - key : 0; };
    return strip_between(all, has_upper, has_upper ? rest(*interval.upper) : 0, rest(*interval.lower),
                         [columns](u32 j, u64 bound) { return columns[j] >= bound; });
  }
  const AnyKeys key_ops(in.packing.words);
  const u64* const key = key_ops.at(in.rows.keys, row);
  return strip_between(all, has_upper, interval.upper, interval.lower,
                       [=](u32 j, const u64* bound) { return !key_ops.sum_less(key, key_ops.at(columns, j), bound); });
}

SUMSET_DEVICE u64 compact_word(const Operands& in, u32 word, Pair entry) {
  return in.rows.compact[u64{word} * in.rows.size + entry.row] +
         in.columns.compact[u64{word} * in.columns.size + entry.column];
}

SUMSET_DEVICE bool is_dropped(const Operands& in, Pair entry) {
  bool all = true;
  for (u32 k = 0; k < in.condition_count; ++k) {
    const Condition condition = in.conditions[k];
    all = all && in.rows.forms[u64{condition.form} * in.rows.size + entry.row] +
                         in.columns.forms[u64{condition.form} * in.columns.size + entry.column] >=
                     condition.least;
    if (condition.ends_group && all) return true;
    all = all || condition.ends_group;
  }
  return false;
}

SUMSET_DEVICE void write_key(const Operands& in, Pair entry, u64* key) {
  const AnyKeys key_ops(in.packing.words);
  key_ops.add(key, key_ops.at(in.rows.keys, entry.row), key_ops.at(in.columns.keys, entry.column));
}

/// From a compact key of one word.
SUMSET_DEVICE void write_key(const Packing& packing, u64 cell, u64* key) {
  for (u32 w = 0; w < packing.words; ++w) {
    u64 word = packing.corner[w];
    u64 rest = cell;
    for (u32 a = 0; a + 1 < packing.axis_count; ++a) {
      const u64 weight = packing.axes[a].weight;
      u64 steps = high_product(rest, packing.axes[a].reciprocal);  // at most one too low
      rest -= steps * weight;
      if (rest >= weight) {
        rest -= weight;
        ++steps;
      }
      word -= steps * packing.steps[a * packing.words + w];
    }
    key[w] = packing.axis_count == 0 ? word : word - rest * packing.steps[(packing.axis_count - 1) * packing.words + w];
  }
}

}  // namespace sumset::detail::gpu::SUMSET_BUILD
