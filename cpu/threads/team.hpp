#pragma once

#include <functional>

#include "common/base/monitor.hpp"

namespace sumset::detail {

/// The hardware threads that the affinity mask and the cgroup allow.
unsigned available_cores();

/// Runs `work(0)` on the calling thread and `work(1)` to `work(threads - 1)` on new ones, and waits for all.
/// The first exception makes the monitor stop the others, and is thrown again here.
///
/// No thread outlives a call. So callers never compete for a pool, and a process may fork between calls.
void run_team(unsigned threads, Monitor& monitor, const std::function<void(unsigned)>& work);

}  // namespace sumset::detail
