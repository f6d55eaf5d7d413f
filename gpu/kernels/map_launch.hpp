#pragma once

#include "gpu/kernels/strided.hpp"

namespace sumset::detail::gpu {

/// A device loads both with one instruction.
struct alignas(16) DoublePair {
  double first;
  double second;
};

/// Some components of a map of doubles, as a list of steps that works on slots. The first slots hold a point's
/// coordinates, and the next holds one. Each step makes a monomial as the product of two slots, and adds a multiple of
/// it to each component.
struct MapPart {
  static constexpr u32 kMostComponents = 6;
  /// As `target`: no later step reads the monomial. As `left`: the factor is still in a register, which holds the
  /// latest monomial that was stored or left factor that was loaded.
  static constexpr u32 kNoSlot = ~u32{0};
  /// It names slots by their offsets in bytes.
  struct alignas(16) Step {
    u32 target;
    u32 left;
    u32 right;
    u32 unused;
  };

  const Step* steps;
  const DoublePair* coefficients;  // `pairs` for each step
  u32 count;
  u32 pairs;
  u32 first_component;
  u32 components;
};

/// Evaluates a map at points, or takes them through it for some turns. Each thread has two points, so that every
/// coefficient which it loads serves twice.
struct RunMap {
  static constexpr u32 kThreads = 128;
  static constexpr u32 kResidentBlocks = 4;
  static constexpr u32 kPointsInItem = 2 * kThreads;
  static constexpr u32 kSlotBytes = kThreads * sizeof(DoublePair);

  u64 count;
  u32 blocks;
  /// A block's slots lie in its shared memory if they fit, and else in its share of `scratch`. After those of the
  /// steps comes one for each component.
  u32 shared_bytes;
  DoublePair* scratch;
  const MapPart* parts;
  u32 part_count;
  u32 variables;
  u32 components;
  u32 slots;

  u64 points;
  Strided given;
  double* values;
  /// Null for one evaluation. Otherwise the particles that have made `from` turns go on to `until`.
  i64* turns;
  i64 from;
  i64 until;
  double aperture;  // finite
  u32* any_inside;
};

}  // namespace sumset::detail::gpu
