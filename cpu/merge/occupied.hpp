#pragma once

#include "common/base/words.hpp"

// Which cells of a tile have been hit, as one bit a cell.
namespace sumset::detail {

/// Tiles are scanned in groups of this many cells, and padded to match.
constexpr size_t kScanGroup = 64;
/// The widest sums that can be scanned without marks.
constexpr size_t kMaxScannedLimbs = 4;

/// A group in which some cell is occupied.
struct OccupiedGroup {
  u64 bits;
  u32 first;  // cell
};

/// These list the groups that have a set mark, or a sum that is not zero, among `count` cells. They return the end of
/// the list, which needs room for all groups.
OccupiedGroup* marked_groups(const u8* marks, size_t count, OccupiedGroup* out);
OccupiedGroup* nonzero_groups(const u64* sums, size_t limbs, size_t count, OccupiedGroup* out);

}  // namespace sumset::detail
