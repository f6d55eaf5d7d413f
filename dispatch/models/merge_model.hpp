#pragma once

#include <string>
#include <vector>

#include "cpu/merge/merge_setup.hpp"
#include "dispatch/analysis/analysis.hpp"

namespace sumset::detail {

/// One way to merge a product, and what it is expected to take.
struct MergeEstimate {
  MergeChoice choice;
  /// On one thread.
  double nanoseconds;
  /// What all intervals together hold while they are merged.
  double bytes;
  /// What one more interval costs.
  double edge_nanoseconds;
};

/// An estimate for each merge, and for each box that the tile could have.
std::vector<MergeEstimate> estimate_merges(const Analysis& analysis);
/// One of those, which needs no analysis.
MergeEstimate estimate_row_merge(const Product& product, double products, double terms);

/// What one thread's heap takes, and the time lost to it outgrowing the cache if it is shared out among `threads`.
double heap_bytes(const Analysis& analysis);
double heap_miss_time(const Analysis& analysis, double threads);

double parallel_time(double nanoseconds, unsigned threads);
/// What stands in for the number of threads wherever that would decide how doubles round.
unsigned threads_for_doubles(double nanoseconds);

size_t count_intervals(const MergeEstimate& estimate, unsigned threads);

}  // namespace sumset::detail
