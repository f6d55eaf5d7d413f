#pragma once

#include <variant>

#include "common/numbers/residues.hpp"
#include "common/product/matrix.hpp"
#include "common/terms/layout.hpp"

#include "common/product/coordinates.hpp"
#include "common/rings/word_format.hpp"

// The arguments of every kernel, as plain values. Each pointer here is a device address.
//
// Kernels work on compact keys: a term's coordinates in the product's box, in mixed radix, counted from the greatest
// corner. Compact keys add as keys do, but ascend where those descend. Word w of compact key i lies at w * stride + i.
namespace sumset::detail::gpu {

constexpr u32 kNoSlot = ~u32{0};

/// One coordinate of a compact key.
struct PackedAxis {
  AxisReader reader;
  u64 row_top;  // the field's greatest value in each factor
  u64 column_top;
  u32 compact_word;
  u64 weight;
  u64 extent;
};

struct Packing {
  const PackedAxis* axes;
  const u64* steps;   // for each axis, what one step takes off a shared key
  const u64* corner;  // the shared key at compact key zero
  u32 axis_count;
  u32 words;
  u32 compact_words;
};

struct Factor {
  const u64* keys;
  const u64* coefficients;
  u64* compact;
  u64* degrees;  // null without truncation
  u32 size;
  u32 limbs;
};

/// What all kernels of one product share.
struct Operands {
  Factor rows;
  Factor columns;
  Packing packing;
  u64 degree_limit;
  u32 sum_limbs;
  WordFormat format;
};

/// Sums that may still be zero or unreduced, in the order of their keys.
struct RawTerms {
  const u64* keys;
  u64 key_stride;
  const u32* key_slots;  // the key of each term, or kNoSlot for no term
  u64* sums;
  bool sums_follow_keys;  // whether a term's sum lies at its key's slot, and not at the term's own index
  u64 count;
};

// Kernels with one thread for each of `count` items.

/// Computes a factor's compact keys and degrees.
struct Compress {
  u64 count;
  Factor factor;
  Packing packing;
  bool columns;
  Layout layout;
  const u64* field_weights;  // a degree is linear in the fields, modulo 2^64
};

/// FindEdge by bisection, a row each. The lengths have one more item, zero, to take the total of a scan.
struct FindEdges {
  u64 count;
  Operands operands;
  Interval interval;
  u32* begins;
  u64* lengths;
};

/// Counts the tiles that cover the strips of each band of rows, and again writes one more item.
struct CountTiles {
  u64 count;
  u32 rows;
  const u32* begins;
  const u64* starts;
  u64* tiles;
};

/// Writes the shared keys of entries spread over an interval.
struct SampleKeys {
  u64 count;
  Operands operands;
  const u32* begins;
  const u64* starts;
  u64* keys;
};

/// Fetches one word of each entry's key, for a pass of the sort. It can first number the entries.
struct GatherWord {
  u64 count;
  const u64* words;
  u32* entries;
  bool number_entries;
  u64* out;
};

/// Adds up the products of each run of sorted entries.
struct SumRuns {
  u64 count;
  Operands operands;
  const Pair* pairs;
  const u32* entries;
  u64 entry_count;
  const u32* run_starts;
  u64* sums;
};

/// Reduces residues in place, and flags the terms that are not zero.
struct FlagTerms {
  u64 count;
  RawTerms terms;
  u32 sum_limbs;
  WordFormat format;
  bool reduces;
  Residues residues;
  u8* flags;
};

/// Writes the chosen terms in the shared representation.
struct DecodeTerms {
  u64 count;
  RawTerms terms;
  const u32* chosen;
  Packing packing;
  u32 sum_limbs;
  u32 result_limbs;
  u64* keys;
  u64* coefficients;
};

// Kernels with one block for each of `count` items.

/// Writes the entries of one tile of an interval: their compact keys, their pairs, and whether truncation keeps them.
struct TermProducts {
  static constexpr u32 kThreads = 256;
  static constexpr u32 kRows = 32;
  static constexpr u32 kColumns = 128;

  u64 count;
  Operands operands;
  const u32* begins;
  const u64* starts;
  const u64* first_tiles;
  u64* keys;
  u64 key_stride;
  Pair* pairs;
  u8* kept;  // null without truncation
};

/// Merges one interval. Block b owns the b-th part of every array below the intervals.
struct MergeInterval {
  static constexpr u32 kThreads = 128;
  static constexpr u32 kChildren = 16;
  static constexpr u32 kTileWords = 4096;

  u64 count;
  Operands operands;
  const u32* word_bits;  // the bits in use in each word of a compact key
  const Interval* intervals;
  u32 node_capacity;
  u32 slot_capacity;
  u32* nodes;
  u32* leaf_counts;  // below each node
  u64* keys;
  u64* sums;
  u32* order;      // the slots by ascending key, then kNoSlot
  u8* overflowed;  // set if the interval did not fit; nothing else of that block is then meaningful
};

using Launch = std::variant<Compress, FindEdges, CountTiles, SampleKeys, GatherWord, SumRuns, FlagTerms, DecodeTerms,
                            TermProducts, MergeInterval>;

/// Sorted entries, and room for the first entry and the position of each run with one key.
struct Runs {
  const u32* entries;
  size_t count;
  const u64* keys;
  u64 key_stride;
  u32 words;
  u32* heads;
  u32* starts;
};

template <class Kernel>
concept BlockKernel = requires {
  Kernel::kThreads;
};

}  // namespace sumset::detail::gpu
