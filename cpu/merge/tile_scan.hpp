#pragma once

#include <span>

#include "cpu/merge/occupied.hpp"

namespace sumset::detail {

/// The most cells in one scan.
constexpr size_t kLongestScan = 8192;

/// Lists the places of the set marks among `count`, plus `base`, and clears them. Returns how many there were.
/// `found` needs `kScanGroup` spare entries.
size_t find_marked(u8* marks, size_t count, u32 base, u32* found);

/// The same for the sums that are not zero, which stay as they are.
size_t find_nonzero(const u64* sums, size_t limbs, size_t count, u32 base, u32* found);

/// Moves the sums at the places `found`, less `base`, to `out`, and leaves zeros.
void take_sums(u64* out, u64* sums, size_t limbs, const u32* found, size_t count, u32 base);

/// `factor` times an offset over a fixed divisor, rounded down.
struct ScaledQuotient {
  u64 reciprocal;  // below 2^32
  u64 shift;
  u64 factor;

  u64 operator()(u32 offset) const { return (u64{offset} * static_cast<u32>(reciprocal) >> shift) * factor; }
};

/// Sets every `stride`-th word of `out` to `start` less all the quotients of an offset.
void subtract_quotients(u64* out, size_t stride, u64 start, std::span<const ScaledQuotient> quotients,
                        const u32* offsets, size_t count);

}  // namespace sumset::detail
