#pragma once

#include <variant>

#include "common/modular/residues.hpp"
#include "common/product/coordinates.hpp"
#include "common/rings/word_format.hpp"
#include "gpu/kernels/batch_program.hpp"
#include "gpu/kernels/map_launch.hpp"

// The arguments of every kernel, as plain values. Each pointer here is a device address.
//
// Kernels work on compact keys: a term's coordinates in the product's box, in mixed radix, counted from the greatest
// corner. Compact keys add as keys do, but ascend where those descend. Word w of compact key i lies at w * stride + i.

namespace sumset::detail::gpu {

/// One coordinate of a compact key.
struct PackedAxis {
  AxisReader reader;
  u64 row_top;  // the field's greatest value in each factor
  u64 column_top;
  u32 compact_word;
  u64 weight;
  u64 reciprocal;  // (2^64 - 1) / weight
};

struct Packing {
  const PackedAxis* axes;
  const u64* steps;      // for each axis, what one step takes off a shared key
  const u64* corner;     // the shared key at compact key zero
  const u32* word_bits;  // the bits in use in each word of a compact key
  u32 axis_count;
  u32 words;
  u32 compact_words;
  bool has_short_cells;  // whether compact keys fit 32 bits
};

struct Factor {
  const u64* keys;
  const u64* coefficients;
  u64* compact;
  u64* forms;  // the value of each linear form of the filter, laid out as compact keys are
  u32 size;
  u32 limbs;
};

/// The columns that one row is multiplied by. Their keys descend.
struct ColumnRange {
  u32 begin;
  u32 end;
};

/// An entry is dropped if it meets all conditions of a group. A generator of an ideal is a group with a condition on
/// each of its variables, and a limit on the degree is a group of one.
struct Condition {
  u64 least;  // of a linear form in the fields
  u32 form;
  bool ends_group;
};

/// `value(form)` gives the entry's value of a form.
template <class Value>
constexpr bool meets_a_group(const Condition* conditions, u32 count, Value value) {
  bool all = true;
  for (u32 k = 0; k < count; ++k) {
    const Condition condition = conditions[k];
    all = all && value(condition.form) >= condition.least;
    if (condition.ends_group && all) return true;
    all = all || condition.ends_group;
  }
  return false;
}

/// What all kernels of one product share.
struct Operands {
  Factor rows;
  Factor columns;
  const ColumnRange* ranges;  // null if each row has all columns
  Packing packing;
  const Condition* conditions;
  u32 condition_count;
  u32 sum_limbs;
  u32 result_limbs;
  WordFormat format;
  bool reduces;  // whether sums are taken modulo `residues`
  Residues residues;
};

/// Room for terms in the shared representation.
struct TermArrays {
  u64* keys;
  u64* coefficients;
};

// Kernels with one thread for each of `count` items.

/// Computes the compact keys and linear forms of the rows, and then of the columns.
struct Compress {
  u64 count;
  Operands operands;
  Layout layout;
  u32 form_count;
  const u64* form_weights;  // one for each field, modulo 2^64
};

/// Gathers what a `TermSummary` holds. Item k copies key k * `step`, and measures every `count`-th term from term k on.
struct Summarise {
  u64 count;
  TermArrays terms;
  u64 size;
  Layout layout;
  u32 limbs;
  u32 step;
  /// Maxima that begin as zeros: for each field its value and its complement, and last the bits of a coefficient.
  u64* extremes;
  u64* sample;
};

/// Counts the entries of the matrix that have each of some keys. An item is one of those keys and one row.
struct CountRepeats {
  u64 count;
  const u64* rows;
  const u64* columns;
  u32 row_count;
  u32 column_count;
  u32 words;
  const u64* keys;
  u32* repeats;  // they begin as zeros
};

/// Layer k of a factor of `columns` terms has those whose degree is less than (k + 1) * `step`. Column c in layer k has
/// the place k * `columns` + c.
struct Layering {
  Layout layout;
  const u64* weights;  // of the degree, as a linear form in the fields
  u64 limit;
  u64 step;
  u32 columns;
};

/// Flags the places that have a term.
struct FlagLayers {
  u64 count;
  Layering layering;
  const u64* keys;
  u8* flags;
};

/// Copies the term of each chosen place.
struct FillLayers {
  u64 count;
  Layering layering;
  const u32* places;
  u32 limbs;
  TermArrays from;
  TermArrays to;
};

/// Gives each row the least layer that has all the columns which it keeps.
struct AssignLayers {
  u64 count;
  Layering layering;
  const u64* keys;
  const u32* places;
  u32 place_count;
  ColumnRange* ranges;
};

/// FindEdge by bisection, a row each. The lengths have one more item, zero, to take the total of a scan.
struct FindEdges {
  u64 count;
  Operands operands;
  Interval interval;
  u32* begins;
  u64* lengths;
};

/// Writes each entry of an interval: its compact key, its pair, and whether the filter keeps it.
struct TermProducts {
  u64 count;
  Operands operands;
  const u32* begins;
  const u64* starts;
  u64* keys;
  Pair* pairs;
  u8* kept;  // null without a filter
};

/// Fetches one word of each entry's key, for a pass of the sort. It can first number the entries.
struct GatherWord {
  u64 count;
  const u64* words;
  u32* entries;
  bool number_entries;
  u64* out;
};

/// The limbs of an entry that `reduce_by_key` adds. For binary128 it only finds the runs, and `FinishRuns` adds.
constexpr u32 reduced_limbs(const Operands& in) { return in.format == WordFormat::binary128 ? 1 : in.sum_limbs; }

/// Multiplies the coefficients of the sorted entries. Limb k of entry i goes to k * count + i. An entry also gets a one
/// if it is the last of its key, and else a zero. A scan then turns those into the numbers of the runs.
struct MultiplyEntries {
  u64 count;
  Operands operands;
  const u64* keys;
  u64 key_stride;
  const Pair* pairs;
  const u32* entries;
  u64* limbs;
  u64* lasts;
};

/// The sum of one limb of several products, with its carries; or a sum of doubles.
struct LimbSum {
  u64 low;
  u64 high;
};

/// A position among the limbs, which stands for its run.
struct RunKey {
  u32 position;
  u32 run;

  constexpr bool operator==(const RunKey& other) const { return run == other.run; }
};

/// What `Stream::reduce_by_key` adds up, and where it leaves the results.
struct Runs {
  u64 count;
  const u64* limbs;
  const u64* numbers;  // of each entry's key
  u32 entries;
  WordFormat format;
  RunKey* members;  // one of each run
  LimbSum* sums;
  u32* total;  // the number of runs, which is that of the keys times that of the limbs
};

/// Carries between the limbs of each key's sum, turns it into a coefficient in place, and flags it unless it is zero.
/// There are as many items as entries, and those past the last key get no flag.
struct FinishRuns {
  u64 count;
  Operands operands;
  Runs runs;
  const Pair* pairs;
  const u32* entries;
  u8* flags;
};

/// Writes the chosen runs as terms.
struct WriteRuns {
  u64 count;
  Operands operands;
  Runs runs;
  const Pair* pairs;
  const u32* entries;
  const u32* chosen;

  TermArrays out;
};

// Kernels with one block for each of `count` items, of which at most `blocks` are under way at a time.

/// Consecutive finished terms of one window.
struct Chunk {
  u32 window;
  u32 size;
  u64 begin;
};

/// How far the blocks of a launch have filled their output.
struct Tally {
  u64 terms;
  u32 chunks;
  u32 full;  // whether a window has found no room; those that begin afterwards give up at once
};

/// Merges windows, which are intervals that are small enough for a block, and writes only their finished terms.
/// Blocks take room in the output as they finish, in no order. A window that finds none has to be launched again.
struct WindowPlan {
  static constexpr u32 kThreads = 256;
  /// So many fit the shared memory of a multiprocessor, and the compiler is held to registers for as many.
  static constexpr u32 kResidentBlocks = 3;
  static constexpr u32 kSharedWords = 10'220;  // of 32 bits
  static constexpr u32 kChildren = 16;
  struct alignas(16) Node {
    u32 links[kChildren];
  };

  /// A window's record has its first and last compact key, if those have one word, and then its upper and lower bound.
  static constexpr u32 record_words(u32 key_words) { return 2 + 2 * key_words; }

  u64 count;
  u32 blocks;
  u32 threads;  // in each, up to `kThreads`
  Operands operands;
  const u64* windows;  // their records
  bool open_above;     // whether the first one has no upper bound
  // The sums that a block can hold: in a direct tile, under relative keys, and under pairs.
  u32 tile_cells;
  u32 near_slots;
  u32 far_slots;
  // For each block.
  u64* split_keys;  // two
  u32* far_sums;    // `far_slots` of them; null if the sums are in shared memory
  Node* nodes;
  u32 node_capacity;

  TermArrays out;
  u64 term_capacity;
  Chunk* chunks;
  u32 chunk_capacity;
  Tally* tally;
  u8* finished;  // for each window
};
/// Like terms are found in a tree, or else in a tile or hash table.
template <bool Tree>
struct MergeWindows : WindowPlan {};

/// The 32-bit words of a sum in a block.
constexpr u32 sum_words(WordFormat format, u32 sum_limbs) {
  switch (format) {
    case WordFormat::integer: return 2 * sum_limbs;
    case WordFormat::binary64: return 4;
    case WordFormat::complex: return 8;
    case WordFormat::binary128: return 6;
  }
  return 0;
}
constexpr u32 sum_words(const Operands& in) { return sum_words(in.format, in.sum_limbs); }

/// Consecutive terms, and where they belong.
struct Move {
  u64 from;
  u64 to;
  u64 size;
};

/// Puts terms in order, a move for each item.
struct Gather {
  static constexpr u32 kThreads = 128;
  static constexpr u32 kResidentBlocks = 4;

  u64 count;
  u32 blocks;
  const Move* moves;
  u32 words;
  u32 limbs;
  TermArrays from;
  TermArrays to;
};

using Launch = std::variant<Compress, Summarise, CountRepeats, FlagLayers, FillLayers, AssignLayers, FindEdges,
                            TermProducts, GatherWord, MultiplyEntries, FinishRuns, WriteRuns, MergeWindows<false>,
                            MergeWindows<true>, Gather, RunMap, RunBatch>;

template <class Kernel>
concept BlockKernel = requires {
  Kernel::kThreads;
};

template <BlockKernel Kernel>
constexpr u32 block_threads(const Kernel& kernel) {
  if constexpr (requires { kernel.threads; }) {
    return kernel.threads;
  } else {
    return Kernel::kThreads;
  }
}

/// What a launch asks for in addition to the kernel's `Shared`. A block finds it as its `memory()`.
template <BlockKernel Kernel>
constexpr u32 extra_shared_bytes(const Kernel& kernel) {
  if constexpr (requires { kernel.shared_bytes; }) {
    return kernel.shared_bytes;
  } else {
    return 0;
  }
}

}  // namespace sumset::detail::gpu
