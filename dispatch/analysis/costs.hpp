#pragma once

#include <array>

#include "common/base/words.hpp"

// The planner's constants, in nanoseconds unless they say otherwise. Only their ratios matter for a choice of engine.
// They were set by hand on the machine that docs/benchmarks.md describes: those of merges and dense engines from the
// output of `scripts/bench sweep`, and those of threads, powers and division from single measurements.
namespace sumset::detail::cost {

// Up to this many term products, planning would take longer than a good plan saves.
constexpr u64 kSmallProducts = 600;
// Up to this many rows, merging them in pairs beats the analysis and whatever that would find.
constexpr size_t kFewRows = 8;

// Multiplying two coefficients and adding the product to a sum in the first-level cache.
inline constexpr std::array kNarrowProduct{0.0, 0.35, 0.55, 0.8};  // factors of one limb, by limbs of the sum
constexpr double kComplexProduct = 0.9;
constexpr double kQuadProduct = 5;
constexpr double kTwoLimbProduct = 1.8;
constexpr double kWideProduct = 5;
constexpr double kWideLimbProduct = 0.4;

// Writing one word of the result to a fresh page.
constexpr double kResultWord = 1.6;
// One step of FindEdge.
constexpr double kEdgeStep = 4;

// The sort merge, for each term product, by instruction set; and for each word of a key after the first.
inline constexpr std::array kSortedEntry{50.0, 17.0, 11.0};
constexpr double kSortedWord = 4;

// Merging two runs: for each term that comes out, each further word of its key and of its sum, and the call.
constexpr double kRunStep = 2.5;
constexpr double kRunKeyWord = 2;
constexpr double kRunLimb = 1.5;
constexpr double kRunCall = 40;

// The heap merge, for each term product and for each level of the heap.
constexpr double kHeapEntry = 7;
constexpr double kHeapLevel = 3.5;
constexpr double kHeapMiss = 6;  // for each doubling of the heap beyond the second-level cache

// SDMP's global merge, for each term that it is handed; and what a group loses between two intervals.
constexpr double kHandedOverTerm = 8;
constexpr double kGroupMeeting = 30e3;
constexpr double kLargestGroup = 8;  // beyond this the global merge cannot keep up (Liu 2024, table 2)

// The tree merge, for each term product, each of its levels, and each node.
constexpr double kTreeEntry = 4;
constexpr double kTreeLevel = 0.7;
constexpr double kTreeNode = 10;

// The hashed tile, for each term product and each word of its key.
constexpr double kHashedEntry = 2.5;
constexpr double kHashedWord = 1.2;

// The tile merge.
constexpr double kTileSetup = 1000;
constexpr double kTileOperandTerm = 3;
constexpr double kTileClearedWord = 0.4;
constexpr double kTileGroup = 80;
constexpr double kTilePair = 10;  // besides sorting it
constexpr double kTileLoop = 4;
constexpr double kTileClipStep = 3;
constexpr double kTileScannedWord = 0.1;
constexpr double kTileScannedMark = 0.04;
constexpr double kTileMark = 0.25;
constexpr double kTileTerm = 1.5;
constexpr double kTileTermAxis = 0.25;
// What a product and a term pay for each doubling of the box beyond this many bytes, and beyond half of the
// second-level cache.
constexpr double kFirstCache = 64 << 10;
constexpr double kFirstCacheMiss = 0.1;
constexpr double kSecondCacheMiss = 2;

// The dense engines: for each operand term, each of its limbs and primes, each cell, each step of Garner's algorithm,
// each prime, and each term that has to be sorted into a graded order.
constexpr double kDenseTerm = 8;
constexpr double kReducedLimb = 2;
constexpr double kDenseCell = 2;
constexpr double kGarnerStep = 0.4;
constexpr double kDensePrime = 2500;
constexpr double kResortedTerm = 18;
constexpr double kLeastDenseCell = 4;       // for each prime
constexpr double kLeastDenseLikeTerms = 2;  // products for each term
// With AVX-512: one level of one transform for one word, and one product in a sum.
constexpr double kTransformLevel = 0.13;
constexpr double kDenseProduct = 0.08;
constexpr double kKaratsubaOverhead = 90;  // in products, for each word of a base case
constexpr double kGridLevel = 0.25;
constexpr double kGridPassOverhead = 2;  // in levels
constexpr double kGridIdleLanes = 4;     // for each row
constexpr double kGridRow = 8;           // for each axis

// Carrying one limb of a product of digits; and the primes below which cutting coefficients into digits never wins.
constexpr double kCarriedLimb = 8;
constexpr double kLeastPrimesForDigits = 16;
// The part of a dense engine's time that threads do not share, and how much of the rest counts towards starting them.
constexpr double kDenseSerialShare = 0.08;
constexpr double kDenseThreadShare = 0.3;

// Powers: one choice of the multinomial theorem; one operation on Integers; one look at an empty cell in the
// recurrence; one term product by whatever merge; one call to multiply; and all squarings together, as a multiple of
// the last.
constexpr double kMultinomialChoice = 25;
constexpr double kIntegerStep = 25;
constexpr double kRecurrenceCell = 1.5;
constexpr double kMergedProduct = 4;
constexpr double kCall = 5000;
constexpr double kEarlierSquarings = 1.6;

// One pass over one exponent of one term.
constexpr double kUnpackedField = 1.5;

// A sum, for each byte of its operands; and the bytes from which it is shared among threads.
constexpr double kSummedByte = 0.1;
constexpr double kLeastSharedSum = 8 << 20;

// A product in a sum of products is planned by itself from this size on, in case a dense engine or a GPU should win.
constexpr u64 kLeastLoneProducts = 1 << 19;

// A divisor of up to this many terms, or of that many under a dividend that is short too, needs no heap and no plan.
constexpr size_t kShortDivisor = 64;
constexpr size_t kShortOperands = 400;

// Division: for each term of the dividend, and for the tests that reject it early.
constexpr double kDividendTerm = 10;
constexpr double kSurveyedTerm = 4;
// A division goes by halves if it seems to have more products than this for each term of the dividend,
constexpr double kDenseDivision = 1000;
// and the dividend is less than this many times as long as the divisor.
constexpr size_t kDenseGrowth = 200;
// The dense engines are considered for an update of at least this many products, and this many for each operand term.
constexpr u64 kLeastDenseProducts = 100'000;
constexpr u64 kLeastDenseShare = 50;
// In those counts a product of wide coefficients stands for several: one for each time that it takes this long for each
// limb of the divisor.
constexpr double kDivisionLimb = 1;

// A thread must have this much to do to earn its start, and an interval to earn its hand-over.
constexpr double kWorkPerThread = 250e3;
constexpr double kWorkPerInterval = 40e3;
constexpr double kThreadStart = 120e3;
constexpr double kWorthPlacing = 10e6;
constexpr unsigned kThreadsForDoubles = 16;
// With this many intervals each, threads finish close together.
constexpr size_t kIntervalsPerThread = 48;
// The share of the second-level cache that one interval may fill.
constexpr double kIntervalCacheShare = 0.3;
// Finding edges may take this share of an interval's time, unless the interval then outgrows the cache this many times.
constexpr double kEdgeShare = 0.1;
constexpr double kMaxCacheOverrun = 16;
// Estimating the result's size may take this share of the time of the cheapest conceivable product.
constexpr double kSamplingShare = 0.02;
constexpr double kDenseTimePerTerm = 25;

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
