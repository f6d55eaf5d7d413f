#pragma once

#include <array>

#include "common/base/words.hpp"

// The planner's constants, in nanoseconds unless they say otherwise. Only their ratios matter for a choice of engine.
// They were fitted to the output of `build/bench/sumset-bench sweep` on the machine that docs/benchmarks.md describes.
namespace sumset::detail::cost {

// Up to this many term products, planning would take longer than a good plan saves.
constexpr u64 kSmallProducts = 768;

// Multiplying two coefficients and adding the product to a sum in the first-level cache.
inline constexpr std::array kNarrowProduct{0.0, 0.35, 0.55, 0.8};  // factors of one limb, by limbs of the sum
constexpr double kTwoLimbProduct = 1.8;
constexpr double kWideProduct = 12;
constexpr double kWideLimbProduct = 0.5;

// Writing one word of the result to a fresh page.
constexpr double kResultWord = 1.6;
// One step of FindEdge.
constexpr double kEdgeStep = 4;

// The sort merge, for each term product, by instruction set; and for each word of a key after the first.
inline constexpr std::array kSortedEntry{50.0, 16.0, 10.0};
constexpr double kSortedWord = 4;

// The heap merge, for each term product and for each level of the heap.
constexpr double kHeapEntry = 7;
constexpr double kHeapLevel = 3.5;

// The hashed tile, for each term product and each word of its key.
constexpr double kHashedEntry = 2.5;
constexpr double kHashedWord = 1.2;

// The tile merge.
constexpr double kTileSetup = 1500;
constexpr double kTileOperandTerm = 3;
constexpr double kTileClearedWord = 0.4;
constexpr double kTileGroup = 80;
constexpr double kTilePair = 12;  // besides sorting it
constexpr double kTileLoop = 4;
constexpr double kTileClipStep = 3;
constexpr double kTileScannedWord = 0.1;
constexpr double kTileScannedMark = 0.04;
constexpr double kTileMark = 0.25;
constexpr double kTileTerm = 1.5;
constexpr double kTileTermAxis = 0.25;
// What a product and a term pay for each doubling of the box beyond these sizes, in bytes.
constexpr double kFirstCache = 64 << 10;
constexpr double kFirstCacheMiss = 0.1;
constexpr double kSecondCache = 1 << 20;
constexpr double kSecondCacheMiss = 1.5;

// A thread must have this much to do to earn its start, and an interval to earn its hand-over.
constexpr double kWorkPerThread = 150e3;
constexpr double kWorkPerInterval = 40e3;
// With this many intervals each, threads finish close together.
constexpr size_t kIntervalsPerThread = 48;
// What one interval may hold, in bytes, to stay in the second-level cache.
constexpr double kIntervalBytes = 600 << 10;
// Finding edges may take this share of an interval's time, unless the interval then outgrows the cache this many times.
constexpr double kEdgeShare = 0.1;
constexpr double kMaxCacheOverrun = 16;
// Estimating the result's size may take this share of the time of the cheapest conceivable product.
constexpr double kSamplingShare = 0.02;

}  // namespace sumset::detail::cost
