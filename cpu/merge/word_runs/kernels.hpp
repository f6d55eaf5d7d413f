#pragma once

#include <utility>

#include "common/base/words.hpp"

// The merge of two runs whose keys and integer coefficients take a word each, a vector of terms at a time.
namespace sumset::detail {

/// The terms from `next` up to `end`, times one term.
struct WordRun {
  const u64* keys;
  const u64* coefficients;
  u64 shift;
  i64 factor;
  size_t next;
  size_t end;
};

/// Merges until a run has less than a vector left, moves both on, and returns the number of sums. None of them is zero.
/// The outputs have room for all terms of both.
using WordMerge = size_t (*)(WordRun& a, WordRun& b, u64* keys, u64* sums);

// NEON has no such kernel: with two lanes, a step would hardly take more terms than one of the plain loop.
#ifdef __x86_64__
namespace word_runs_avx2 {
size_t merge(WordRun& a, WordRun& b, u64* keys, u64* sums);
}
namespace word_runs_avx512 {
size_t merge(WordRun& a, WordRun& b, u64* keys, u64* sums);
}
#endif

}  // namespace sumset::detail
