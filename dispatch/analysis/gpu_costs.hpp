#pragma once

#include "common/base/words.hpp"

// The planner's constants for a GPU, in nanoseconds unless they say otherwise.
namespace sumset::detail::cost {

// NOT MEASURED ON A DEVICE. These are twice the lower bounds that follow from counting the kernels' instructions and
// memory traffic for an A100; docs/gpu.md has the counts. `scripts/bench gpu --calibrate` measures those in `GpuCosts`,
// and prints the CMake option that puts them here. That option lists them in this order, so new ones go last.
struct GpuCosts {
  // On one multiprocessor: an entry in one 8-bit pass of the sort; an entry, and a new term, at one level of the tree;
  // one product of two limbs.
  double sort_pass = 3.5;
  double tree_step = 0.25;
  double tree_term_step = 3;
  double limb_product = 0.45;
  // For one lane, from pinned memory into the result.
  double transferred_byte = 0.35;
  // On one multiprocessor, in a window: an entry, a term, and finding the strip of a row.
  double tile_entry = 0.3;
  double tile_term = 10;
  double window_row = 0.7;
};
#ifdef SUMSET_GPU_COSTS
constexpr GpuCosts kGpu{SUMSET_GPU_COSTS};
#else
constexpr GpuCosts kGpu{};
#endif
constexpr double kBusByte = 0.04;         // PCIe 4
constexpr double kGpuWindowWords = 6000;  // that the slots of a window fill, on average
// From this many term products on, a step of a chain is planned once more to see if the rest should go to a device.
constexpr u64 kLeastChainOnDevice = 1 << 23;
constexpr double kUnhiddenShare = 0.1;
constexpr double kGpuFirstCall = 300e6;
constexpr double kGpuCall = 5e6;
constexpr double kSharingOverhead = 1.15;   // a factor
constexpr double kLeastGpuBatch = 1 << 18;  // in term products
// In bytes.
constexpr double kGpuBlockBytes = 24 << 20;
constexpr double kLeastGpuWorkspace = 64 << 20;
constexpr double kLeastLaneMemory = 1 << 20;

}  // namespace sumset::detail::cost
