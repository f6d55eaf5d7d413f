#include "common/base/cgroup.hpp"

#include <fstream>
#include <string>

#include "common/base/words.hpp"

namespace sumset::detail {
namespace {

using Limit = std::optional<size_t>;

/// The least limit that `read` finds in a folder from this process's group up to the root.
template <class Read>
Limit tightest(const std::string& controller, Read read) {
  Limit least;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const size_t first = line.find(':');
    const size_t second = line.find(':', first + 1);
    if (second == std::string::npos) continue;
    const std::string controllers = line.substr(first + 1, second - first - 1);
    if (!controllers.empty() && ("," + controllers + ",").find("," + controller + ",") == std::string::npos) continue;
    const std::string root = "/sys/fs/cgroup/" + controllers;
    for (std::string path = line.substr(second + 1);; path.erase(path.rfind('/'))) {
      const Limit limit = read(root + path + "/");
      if (limit && (!least || *limit < *least)) least = limit;
      if (path.find('/') == std::string::npos) break;
    }
  }
  return least;
}

}  // namespace

Limit cgroup_memory() {
  return tightest("memory", [](const std::string& folder) -> Limit {
    size_t bytes = 0;
    if (std::ifstream(folder + "memory.max") >> bytes || std::ifstream(folder + "memory.limit_in_bytes") >> bytes) {
      return bytes;
    }
    return std::nullopt;
  });
}

Limit cgroup_cores() {
  return tightest("cpu", [](const std::string& folder) -> Limit {
    i64 quota = 0;
    i64 period = 0;
    if (!(std::ifstream(folder + "cpu.max") >> quota >> period)) {
      std::ifstream(folder + "cpu.cfs_quota_us") >> quota;
      std::ifstream(folder + "cpu.cfs_period_us") >> period;
    }
    return quota > 0 && period > 0 ? Limit(ceil_div(quota, period)) : std::nullopt;
  });
}

}  // namespace sumset::detail
