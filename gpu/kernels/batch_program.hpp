#pragma once

#include <sumset/elementary.hpp>

#include "gpu/kernels/strided.hpp"

// Operations on a batch of jets, as a program that runs for each member alike.
//
// A program works on an arena of rows. A row holds one number of each of the members that go through the program
// together, and a jet takes a row for each coefficient. Row 0 holds ones. An instruction treats a range of rows, which
// do not depend on each other, so the threads of a device share them.
namespace sumset::detail::gpu {

/// Two monomials, by their numbers times `kScale`.
struct alignas(8) MonomialPair {
  static constexpr u32 kScale = 4;
  u32 low;
  u32 high;
};

/// The arrays of the `ProductTable` for one degree.
struct PairTable {
  const MonomialPair* pairs;
  const u32* starts;
  const u32* roots;
};

/// A number of each member: a multiple of what a row holds.
struct alignas(16) RowMultiple {
  double times;
  u32 row;
};

/// The functions of the numbers a and b. An entire function stands for member b of its family.
enum class Pointwise : u32 {
#define SUMSET_ENUMERATOR(name, description) name,
  SUMSET_FOR_EACH_FUNCTION(SUMSET_ENUMERATOR) SUMSET_FOR_EACH_BESSEL(SUMSET_ENUMERATOR)
#undef SUMSET_ENUMERATOR
      power,
  atan2,
  hypot,
  /// -1 if a is negative, and else 1.
  sign,
  // These are the functions of the same names in series/functions/constants.hpp.
  scale_for,
  scale_if_large,
  within_reach,
};

struct alignas(16) Instruction {
  /// What happens for each r below `rows`.
  enum class Code : u32 {
    /// out[r] = constants[x + r]
    spread,
    /// out[r] = number r of array y, and the reverse.
    load,
    store,
    /// out[r] = the first `terms` of (a x[r] + b y[r]), plus c times the inner product if it has a degree.
    combine,
    /// out[r] = x[r] / a
    divide,
    /// out[r] = x[i] m / d, where i, m and d are three constants from y + 3 r on; or zero if m is.
    gather,
    /// out[0] = function x of a and b
    pointwise,
    /// Unless x[r] is so, the member fails check y.
    require_finite,
    require_nonzero,
  };

  /// The part of one degree of the product of two jets without their constant terms. The table lists each pair once,
  /// by the degree of its lower monomial, which is one more than the places `first`, `both` and `end`. Up to `both`,
  /// only `left` has the lower monomial, because it ends before the higher one.
  struct alignas(16) Inner {
    u32 degree;
    u32 left;
    u32 right;
    u32 has_roots;
    u32 first;
    u32 both;
    u32 end;
    u32 is_square;
  };

  Code code;
  u32 out = 0;
  u32 rows = 1;
  u32 terms = 0;
  u32 x = 0;
  u32 y = 0;
  RowMultiple a{};
  RowMultiple b{};
  RowMultiple c{};
  Inner inner{};
};

struct BatchProgram {
  const Instruction* instructions;
  u32 length;
  u32 rows;
  const double* constants;
  const Strided* arrays;
  const PairTable* tables;  // by degree
};

/// Of all failures the one with the greatest word is reported: the first check that the first member fails.
constexpr unsigned kCheckBits = 24;
constexpr u64 failure_word(u64 member, u32 check) { return ~(member << kCheckBits | check); }

/// Runs a program for the members from `first` up to `end`. An item is 2^`member_bits` of them, and each has an equal
/// share of the block's threads.
struct RunBatch {
  static constexpr u32 kThreadBits = 9;
  static constexpr u32 kThreads = 1 << kThreadBits;
  static constexpr u32 kResidentBlocks = 1;

  u64 count;
  u32 blocks;
  /// A block's arena lies in its shared memory if it fits, and else in its share of `scratch`.
  u32 shared_bytes;
  double* scratch;
  BatchProgram program;
  u64 first;
  u64 end;
  u32 member_bits;
  u64* failure;  // it begins as zero
};

}  // namespace sumset::detail::gpu
