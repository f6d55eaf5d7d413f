#pragma once

#include <algorithm>
#include <cstdint>

namespace sumset::cluster {

/// A client of NFS writes whole pages, so two that write parts of one page can undo each other's bytes. No page is
/// larger than this.
constexpr std::uint64_t kFileBlock = 1 << 18;

/// A rank's range of a shared file, in three parts. The middle one consists of whole blocks, and the rank writes it
/// itself. The ends lie in blocks that it shares with its neighbours, the seams, all of which rank 0 writes.
struct SplitRange {
  SplitRange(std::uint64_t first, std::uint64_t last)
      : begin(first),
        middle_begin(std::min(last, (first + kFileBlock - 1) / kFileBlock * kFileBlock)),
        middle_end(std::max(middle_begin, last / kFileBlock * kFileBlock)),
        end(last) {}

  std::uint64_t begin;
  std::uint64_t middle_begin;
  std::uint64_t middle_end;
  std::uint64_t end;
};

}  // namespace sumset::cluster
