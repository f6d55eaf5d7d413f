#pragma once

#include "common/execution/affinity.hpp"
#include "common/execution/topology.hpp"

namespace sumset::detail {

/// A team's threads, numbered group by group.
class Placement {
 public:
  struct Member {
    size_t group;
    unsigned rank;  // zero for the group's leader
  };

  /// One group, wherever the system puts it.
  explicit Placement(unsigned threads = 1) : Placement({{}, false}, {{0, threads}}) {}
  Placement(Topology topology, std::vector<ThreadGroup> groups)
      : topology_(std::move(topology)), groups_(std::move(groups)) {
    for (size_t group = 0; group < groups_.size(); ++group) {
      for (unsigned rank = 0; rank < size(group); ++rank) members_.push_back({group, rank});
    }
  }

  [[nodiscard]] unsigned threads() const { return static_cast<unsigned>(members_.size()); }
  [[nodiscard]] size_t groups() const { return groups_.size(); }
  [[nodiscard]] unsigned size(size_t group) const { return groups_[group].threads; }
  [[nodiscard]] Member member(unsigned thread) const { return members_[thread]; }
  /// Zero if it is not known.
  [[nodiscard]] size_t cache_bytes(size_t group) const {
    return topology_.chiplets.empty() ? 0 : topology_.chiplets[groups_[group].chiplet].cache_bytes;
  }

  /// Keeps a thread on its group's chiplet. Within that the system may move it: other callers may be at work there too.
  [[nodiscard]] Pin pin(unsigned thread) const {
    std::vector<unsigned> cpus;
    if (topology_.real) {
      for (const Chiplet::Cpu cpu : topology_.chiplets[groups_[members_[thread].group].chiplet].cpus)
        cpus.push_back(cpu.number);
    }
    return Pin(cpus);
  }

 private:
  Topology topology_;
  std::vector<ThreadGroup> groups_;
  std::vector<Member> members_;
};

}  // namespace sumset::detail
