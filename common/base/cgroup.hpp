#pragma once

#include <cstddef>
#include <optional>

// The tightest limits of this process's control group and its ancestors, in either version of cgroups.
namespace sumset::detail {

std::optional<std::size_t> cgroup_memory();

/// The CPU quota in cores, rounded up.
std::optional<std::size_t> cgroup_cores();

}  // namespace sumset::detail
