#pragma once

#include <functional>

#include "common/base/monitor.hpp"

namespace sumset::detail {

/// Runs `work(0)` on the calling thread and `work(1)` to `work(threads - 1)` on new ones, and waits for all.
/// The first exception makes the monitor stop the others, and is thrown again here.
///
/// No thread outlives a call. So callers never compete for a pool, and a process may fork between calls.
void run_team(unsigned threads, Monitor& monitor, const std::function<void(unsigned)>& work);

/// Calls `body` with every index below `count`, dealing them out as threads come free.
void parallel_for(unsigned threads, Monitor& monitor, size_t count, const std::function<void(size_t)>& body);

}  // namespace sumset::detail
