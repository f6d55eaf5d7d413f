#pragma once

#include <sumset/array.hpp>

#include "series/maps/compiled_map.hpp"

// A map at many points, on the threads and devices that an execution allows.
namespace sumset::detail {

/// Work of about this many nanoseconds is not worth a thread, a device or a look for a request to stop.
constexpr double kShortEvaluation = 20'000;

/// Calls `body(first, count)` for batches of points, on as many threads as the work repays, and returns their number.
unsigned for_each_batch(size_t points, size_t batch, double nanoseconds_each, const Execution& execution,
                        const std::function<void(size_t, size_t)>& body);

/// For points on the host. `values` may be `points`, if a point has as many of each.
template <Native S>
void evaluate_many(const CompiledMap<S>& map, const S* points, S* values, size_t count, const Execution& execution);

/// The values lie where the points do.
Array<double> evaluate_array(const CompiledMap<double>& map, const Array<const double>& points,
                             const Execution& execution);

/// Rejects a device whose numbers are not exactly the host's.
void require_agreement(gpu::Context& device, std::span<const double> expected, const void* found);

/// The rows of an array on the host, without gaps. It is a copy only if the array has some.
Array<const double> contiguous(const Array<const double>& array, const Execution& execution);

}  // namespace sumset::detail
