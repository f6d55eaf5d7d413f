#pragma once

#include <span>
#include <string>
#include <vector>

#include "common/base/words.hpp"

namespace sumset::detail {

/// The processors that share one third-level cache; or one package, where there is no such cache.
struct Chiplet {
  struct Cpu {
    unsigned number;   // as the operating system counts
    unsigned sibling;  // zero for the first hardware thread of a core
  };

  std::vector<Cpu> cpus;  // by ascending sibling
  size_t cache_bytes = 0;
  unsigned numa_node = 0;
};

struct Topology {
  std::vector<Chiplet> chiplets;  // never empty
  /// False for a machine that was only described, whose processors no thread can be pinned to.
  bool real = false;

  [[nodiscard]] unsigned cpus() const;
  [[nodiscard]] unsigned physical_cores() const;
  [[nodiscard]] unsigned numa_nodes() const;
};

/// The part of the machine that the calling thread may use, or the machine that HWLOC_SYNTHETIC describes.
Topology current_topology();
/// A machine in hwloc's synthetic notation, such as "pack:2 l3:4 core:8 pu:2". Throws InputError.
Topology described_topology(const std::string& description);
/// Only the listed processors.
Topology restrict_topology(Topology topology, std::span<const unsigned> allowed);

/// For each processor of the whole machine, by its number, the place of its chiplet.
std::vector<size_t> chiplets_by_cpu();

/// The hardware threads that the affinity mask and the cgroup allow. It is cheap: it does not ask hwloc unless it must.
unsigned available_cores();
/// The size of one core's second-level cache.
size_t private_cache_bytes();

/// Threads that work together, and where.
struct ThreadGroup {
  size_t chiplet;
  unsigned threads;
};

/// One group for each chiplet that is needed: whole cores first, then their siblings, then more threads than those.
std::vector<ThreadGroup> place_threads(const Topology& topology, unsigned threads);
/// Groups of given sizes, each on the chiplet that has the most room.
std::vector<ThreadGroup> place_groups(const Topology& topology, std::span<const unsigned> sizes);

}  // namespace sumset::detail
