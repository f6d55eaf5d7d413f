#pragma once

#include <cfloat>
#include <cmath>

#include "gpu/kernels/atomics.cuh"
#include "gpu/kernels/map_launch.hpp"

// The kernel that evaluates a map and tracks particles. It rounds exactly as the host does.
namespace sumset::detail::gpu::SUMSET_BUILD {

/// The slots of one thread. Those of its neighbours lie between them.
struct MapSlots {
  [[nodiscard]] SUMSET_DEVICE DoublePair& at(u32 bytes) const {
    return *reinterpret_cast<DoublePair*>(reinterpret_cast<char*>(first) + bytes);
  }
  SUMSET_DEVICE DoublePair& operator[](u32 slot) const { return at(slot * RunMap::kSlotBytes); }

  DoublePair* first;
};

/// With `kSkipsZeros`, a monomial that overflows spoils no component that lacks it, and the part may have fewer pairs.
template <u32 kPairs, bool kSkipsZeros>
SUMSET_DEVICE void run_steps(const MapPart& part, MapSlots slots, u32 first_result) {
  DoublePair sums[2 * kPairs] = {};
  DoublePair held{};
  const DoublePair* coefficients = part.coefficients;
  const u32 pairs = kSkipsZeros ? part.pairs : kPairs;
  const MapPart::Step* next = part.steps;
  SUMSET_SHORT_LOOP
  for (u32 left = part.count; left != 0; --left, ++next) {
    const MapPart::Step step = read_only(next);
    if (step.left != MapPart::kNoSlot) held = slots.at(step.left);
    const DoublePair right = slots.at(step.right);
    const DoublePair monomial{held.first * right.first, held.second * right.second};
    if (step.target != MapPart::kNoSlot) slots.at(step.target) = held = monomial;
    const auto add = [&](DoublePair& sum, double coefficient) {
      if (kSkipsZeros && coefficient == 0) return;
      sum = {std::fma(coefficient, monomial.first, sum.first), std::fma(coefficient, monomial.second, sum.second)};
    };
    for (size_t p = 0; p < kPairs; ++p) {
      const DoublePair two = p < pairs ? read_only(coefficients + p) : DoublePair{};
      add(sums[2 * p], two.first);
      add(sums[2 * p + 1], two.second);
    }
    coefficients += pairs;
  }
  for (u32 c = 0; c < 2 * kPairs; ++c) {
    if (c < part.components) slots[first_result + part.first_component + c] = sums[c];
  }
}

/// Leaves the components in their slots, and tells for each of the two points whether all are within the bound.
SUMSET_DEVICE void apply_map(const RunMap& k, MapSlots slots, double bound, bool& first_inside, bool& second_inside) {
  SUMSET_SHORT_LOOP
  for (u32 p = 0; p < k.part_count; ++p) {
    const MapPart part = k.parts[p];
    if (part.pairs == 3) run_steps<3, false>(part, slots, k.slots);
    if (part.pairs == 2) run_steps<2, false>(part, slots, k.slots);
    if (part.pairs == 1) run_steps<1, false>(part, slots, k.slots);
  }
  SUMSET_SHORT_LOOP
  for (u32 c = 0; c < k.components; ++c) {
    const DoublePair value = slots[k.slots + c];
    first_inside = first_inside && std::fabs(value.first) <= bound;
    second_inside = second_inside && std::fabs(value.second) <= bound;
  }
}

/// The two points may be the same.
SUMSET_DEVICE void run_points(const RunMap& k, MapSlots slots, u64 first, u64 second) {
  const bool tracks = k.turns != nullptr;
  i64 first_turns = k.from == 0 ? 0 : k.turns[first];
  i64 second_turns = k.from == 0 ? 0 : k.turns[second];
  bool first_inside = first_turns == k.from;
  bool second_inside = second_turns == k.from;
  if (!first_inside && !second_inside) return;
  SUMSET_SHORT_LOOP
  for (u32 v = 0; v < k.variables; ++v) {
    const DoublePair x = slots[v] = {k.given.at(first, v), k.given.at(second, v)};
    first_inside = first_inside && (!tracks || std::fabs(x.first) <= k.aperture);
    second_inside = second_inside && (!tracks || std::fabs(x.second) <= k.aperture);
  }
  slots[k.variables] = {1, 1};
  for (i64 turn = k.from; turn < k.until && (first_inside || second_inside); ++turn) {
    apply_map(k, slots, k.aperture, first_inside, second_inside);
    if (!tracks) break;
    first_turns += first_inside;
    second_turns += second_inside;
    SUMSET_SHORT_LOOP
    for (u32 v = 0; v < k.variables; ++v) {
      const DoublePair next = slots[k.slots + v];
      if (first_inside) slots[v].first = next.first;
      if (second_inside) slots[v].second = next.second;
    }
  }
  if (tracks) {
    k.turns[first] = first_turns;
    k.turns[second] = second_turns;
    if (first_inside || second_inside) raise_flag(*k.any_inside);
  } else if (!first_inside || !second_inside) {
    for (u32 p = 0; p < k.part_count; ++p) run_steps<3, true>(k.parts[p], slots, k.slots);
  }
  SUMSET_SHORT_LOOP
  for (u32 c = 0; c < k.components; ++c) {
    const DoublePair value = slots[tracks ? c : k.slots + c];
    k.values[first * k.components + c] = value.first;
    k.values[second * k.components + c] = value.second;
  }
}

template <class Block>
SUMSET_DEVICE void run(const RunMap& k, u64 item, const Block& block, Shared<RunMap>& /*shared*/) {
  block.as_threads(RunMap::kThreads, [&](u32 thread) {
    const u64 first = item * RunMap::kPointsInItem + thread;
    if (first >= k.points) return;
    const u64 second = first + RunMap::kThreads < k.points ? first + RunMap::kThreads : first;
    // Two copies of the code, so that the compiler knows in each which kind of memory the slots are in.
    if (k.scratch == nullptr) return run_points(k, {static_cast<DoublePair*>(block.memory()) + thread}, first, second);
    run_points(k, {k.scratch + u64{block.number()} * (k.slots + k.components) * RunMap::kThreads + thread}, first,
               second);
  });
}

}  // namespace sumset::detail::gpu::SUMSET_BUILD
