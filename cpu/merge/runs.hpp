#pragma once
#include "common/intervals/block.hpp"

// The merge of two sorted lists of terms, each times a term of its own. Sums, differences, multiples and products by a
// few terms are all made of it. Where the keys interleave it takes no branch on them, and so mispredicts none.

namespace sumset::detail {

/// Consecutive terms, times one term.
struct Run {
  const u64* keys = nullptr;
  const u64* coefficients = nullptr;
  size_t size = 0;
  size_t limbs = 1;
  const u64* shift = nullptr;   // the key of that term; null for the monomial 1
  const u64* factor = nullptr;  // its coefficient, which `is_run_factor`; null for 1
  bool negated = false;
};

/// Whether a run can be multiplied by this coefficient on the way.
bool is_run_factor(WordFormat format, const u64* coefficient, size_t limbs);

/// Fills a block with raw sums, and returns it as a run. No sum of integers is zero. Neither run may lie in the block.
Run merge_runs(const TermFormat& format, const Run& a, const Run& b, Block& block);

}  // namespace sumset::detail
