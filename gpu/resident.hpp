#pragma once

#include "common/execution/monitor.hpp"
#include "common/product/term_summary.hpp"
#include "gpu/pipeline/job.hpp"

// Polynomials that stay on a device between products. All of this throws DeviceFull if they do not fit.
namespace sumset::detail::gpu {

/// Terms on a device, and what the host knows of them. It must not outlive its lane.
struct Resident {
  DeviceTerms terms;
  TermSummary summary;
};

/// With the keys in a layout that holds them.
Resident make_resident(Lane& lane, const Arithmetic& arithmetic, const Terms& f, const Layout& layout);

/// For each of some keys, how many entries of the two factors' matrix have it.
std::vector<u32> count_repeats(Lane& lane, const Resident& rows, const Resident& columns, std::span<const u64> keys);

/// A product of two residents, as the planner has shaped it.
struct ResidentProduct {
  Lane& lane;
  Merge merge;
  const ProductShape& shape;
  const Cutoff& cutoff;
  const Resident& rows;
  const Resident& columns;
  WorkCounter& counter;

  /// Only its summary comes to the host.
  [[nodiscard]] Resident on_device() const;
  /// `memory_limit` is that of `Execution::memory`.
  [[nodiscard]] Numerators on_host(size_t memory_limit) const;
};

}  // namespace sumset::detail::gpu
