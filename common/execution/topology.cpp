#include "common/execution/topology.hpp"

#include <hwloc.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <memory>
#include <numeric>
#include <set>
#include <sumset/error.hpp>

#include "common/base/cgroup.hpp"
#include "common/base/lifetime.hpp"
#include "common/execution/affinity.hpp"

namespace sumset::detail {
namespace {

using Handle = std::unique_ptr<hwloc_topology, decltype(&hwloc_topology_destroy)>;

Handle open_hwloc() {
  hwloc_topology_t topology = nullptr;
  if (hwloc_topology_init(&topology) != 0) throw std::bad_alloc();
  // The x86 back end would move the calling thread from processor to processor.
  hwloc_topology_set_flags(topology, HWLOC_TOPOLOGY_FLAG_DONT_CHANGE_BINDING);
  return {topology, hwloc_topology_destroy};
}

Topology read_topology(hwloc_topology_t machine) {
  Topology topology{{}, hwloc_topology_is_thissystem(machine) != 0};
  std::map<hwloc_obj_t, size_t> known;
  for (hwloc_obj_t pu = nullptr; (pu = hwloc_get_next_obj_by_type(machine, HWLOC_OBJ_PU, pu)) != nullptr;) {
    hwloc_obj_t cache = hwloc_get_ancestor_obj_by_type(machine, HWLOC_OBJ_L3CACHE, pu);
    hwloc_obj_t home = cache != nullptr ? cache : hwloc_get_ancestor_obj_by_type(machine, HWLOC_OBJ_PACKAGE, pu);
    const auto [entry, fresh] = known.try_emplace(home, topology.chiplets.size());
    if (fresh) {
      topology.chiplets.push_back({{},
                                   cache != nullptr ? cache->attr->cache.size : 0,
                                   static_cast<unsigned>(std::max(0, hwloc_bitmap_first(pu->nodeset)))});
    }
    const bool shares_core = pu->parent->type == HWLOC_OBJ_CORE;
    topology.chiplets[entry->second].cpus.push_back({pu->os_index, shares_core ? pu->sibling_rank : 0});
  }
  for (Chiplet& chiplet : topology.chiplets) {
    std::stable_sort(chiplet.cpus.begin(), chiplet.cpus.end(), [](auto a, auto b) { return a.sibling < b.sibling; });
  }
  return topology;
}

/// For a machine that hwloc cannot read.
Topology flat_topology(std::span<const unsigned> cpus) {
  Topology topology{{Chiplet()}, true};
  for (const unsigned cpu : cpus) topology.chiplets[0].cpus.push_back({cpu, 0});
  return topology;
}

const char* description_in_environment() {
  const char* description = std::getenv("HWLOC_SYNTHETIC");
  return description != nullptr && *description != '\0' ? description : nullptr;
}

const Topology& whole_machine() {
  static const Immortal topology([] {
    if (const char* description = description_in_environment()) return described_topology(description);
    const Handle machine = open_hwloc();
    return hwloc_topology_load(machine.get()) == 0 ? read_topology(machine.get()) : flat_topology(allowed_cpus());
  }());
  return *topology;
}

}  // namespace

unsigned Topology::cpus() const {
  size_t count = 0;
  for (const Chiplet& chiplet : chiplets) count += chiplet.cpus.size();
  return static_cast<unsigned>(count);
}

unsigned Topology::physical_cores() const {
  size_t count = 0;
  for (const Chiplet& chiplet : chiplets) {
    count += std::count_if(chiplet.cpus.begin(), chiplet.cpus.end(),
                           [&](auto cpu) { return cpu.sibling == chiplet.cpus[0].sibling; });
  }
  return static_cast<unsigned>(count);
}

unsigned Topology::numa_nodes() const {
  std::set<unsigned> nodes;
  for (const Chiplet& chiplet : chiplets) nodes.insert(chiplet.numa_node);
  return static_cast<unsigned>(nodes.size());
}

Topology described_topology(const std::string& description) {
  const Handle machine = open_hwloc();
  if (hwloc_topology_set_synthetic(machine.get(), description.c_str()) != 0 ||
      hwloc_topology_load(machine.get()) != 0) {
    throw InputError("HWLOC_SYNTHETIC: hwloc cannot read the topology '" + description + "'");
  }
  return read_topology(machine.get());
}

Topology restrict_topology(Topology topology, std::span<const unsigned> allowed) {
  const std::set<unsigned> kept(allowed.begin(), allowed.end());
  for (Chiplet& chiplet : topology.chiplets)
    std::erase_if(chiplet.cpus, [&](auto cpu) { return !kept.contains(cpu.number); });
  std::erase_if(topology.chiplets, [](const Chiplet& chiplet) { return chiplet.cpus.empty(); });
  return topology.chiplets.empty() ? flat_topology(allowed) : topology;
}

Topology current_topology() {
  const Topology& whole = whole_machine();
  return whole.real ? restrict_topology(whole, allowed_cpus()) : whole;
}

std::vector<size_t> chiplets_by_cpu() {
  const Topology& whole = whole_machine();
  std::vector<size_t> places;
  for (size_t place = 0; place < whole.chiplets.size() && whole.real; ++place) {
    for (const Chiplet::Cpu cpu : whole.chiplets[place].cpus) {
      places.resize(std::max<size_t>(places.size(), cpu.number + 1));
      places[cpu.number] = place;
    }
  }
  return places;
}

unsigned available_cores() {
  if (description_in_environment() != nullptr) return current_topology().cpus();
  static const size_t quota = cgroup_cores().value_or(~size_t{0});
  CpuSet own;
  own.read();
  return static_cast<unsigned>(std::min(own.size() != 0 ? own.size() : allowed_cpus().size(), quota));
}

size_t private_cache_bytes() {
  constexpr long kUsual = 1 << 20;
  static const long bytes = sysconf(_SC_LEVEL2_CACHE_SIZE);
  return static_cast<size_t>(bytes > 0 ? bytes : kUsual);
}

std::vector<ThreadGroup> place_threads(const Topology& topology, unsigned threads) {
  std::vector<std::pair<Chiplet::Cpu, size_t>> places;
  std::vector<ThreadGroup> groups;
  for (const Chiplet& chiplet : topology.chiplets) {
    for (const Chiplet::Cpu cpu : chiplet.cpus) places.emplace_back(cpu, groups.size());
    groups.push_back({groups.size(), 0});
  }
  std::stable_sort(places.begin(), places.end(),
                   [](const auto& a, const auto& b) { return a.first.sibling < b.first.sibling; });
  for (size_t thread = 0; thread < threads; ++thread) ++groups[places[thread % places.size()].second].threads;
  std::erase_if(groups, [](const ThreadGroup& group) { return group.threads == 0; });
  return groups;
}

std::vector<ThreadGroup> place_groups(const Topology& topology, std::span<const unsigned> sizes) {
  std::vector<size_t> used(topology.chiplets.size());
  const auto room = [&](size_t c) { return static_cast<i64>(topology.chiplets[c].cpus.size() - used[c]); };
  std::vector<ThreadGroup> groups;
  for (const unsigned size : sizes) {
    size_t best = 0;
    for (size_t c = 1; c < used.size(); ++c) best = room(c) > room(best) ? c : best;
    groups.push_back({best, size});
    used[best] += size;
  }
  return groups;
}

}  // namespace sumset::detail
