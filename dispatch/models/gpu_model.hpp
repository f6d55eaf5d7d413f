#pragma once

#include "dispatch/candidates/candidate.hpp"
#include "gpu/pipeline/shape.hpp"

namespace sumset::detail {

/// Adds the GPU engines, alone and sharing the intervals with the best of the host's candidates so far.
void add_gpu_candidates(const Analysis& analysis, const Execution& execution, Candidates& candidates);

/// Of the merges that the execution allows on a GPU, the one whose kernels should be fastest.
Merge choose_gpu_merge(const gpu::ProductShape& shape, const Execution& execution, unsigned multiprocessors);

/// How a product is spread over devices and host threads.
struct GpuUse {
  size_t devices;
  unsigned multiprocessors;  // of all of them
  unsigned threads;          // that copy and check
  size_t intervals;
  double checked_grades;  // zero if the result is not checked
};

/// The seconds that each phase of a warm call should take. They are linear in the constants, which is how those are
/// fitted.
GpuReport expect_phases(const gpu::ProductShape& shape, Merge merge, const GpuUse& use, const GpuCosts& costs);

/// What the first use of a device costs, in nanoseconds; nothing if that is past.
double start_time(const gpu::Context& device, const GpuCosts& costs);

/// A sentence for each device that the execution might use, had it not failed. It never wakes the driver.
std::vector<std::string> describe_failed_gpus(const Execution& execution);

}  // namespace sumset::detail
