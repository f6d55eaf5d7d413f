#pragma once

#include "common/execution/affinity.hpp"
#include "common/execution/monitor.hpp"
#include "common/execution/topology.hpp"

namespace sumset::detail {

/// A team's threads, numbered group by group.
class Placement {
 public:
  struct Member {
    size_t group;
    unsigned rank;  // zero for the group's leader
    unsigned seat;  // among all the threads on its chiplet
  };

  /// One group, wherever the system puts it.
  explicit Placement(unsigned threads = 1) : Placement({{Chiplet()}, false}, {{0, threads}}) {}
  /// Unless told otherwise, a thread is kept on its chiplet. Within that the system may move it, since other callers
  /// may be at work there too.
  Placement(Topology topology, std::vector<ThreadGroup> groups, Pinning pinning = Pinning::automatic)
      : topology_(std::move(topology)),
        groups_(std::move(groups)),
        pinning_(pinning == Pinning::automatic ? Pinning::chiplet : pinning) {
    std::vector<unsigned> seated(topology_.chiplets.size());
    for (size_t group = 0; group < groups_.size(); ++group) {
      for (unsigned rank = 0; rank < size(group); ++rank)
        members_.push_back({group, rank, seated[groups_[group].chiplet]++});
    }
  }

  [[nodiscard]] unsigned threads() const { return static_cast<unsigned>(members_.size()); }
  [[nodiscard]] size_t groups() const { return groups_.size(); }
  [[nodiscard]] unsigned size(size_t group) const { return groups_[group].threads; }
  [[nodiscard]] Member member(unsigned thread) const { return members_[thread]; }
  /// Zero if it is not known.
  [[nodiscard]] size_t cache_bytes(size_t group) const { return chiplet(group).cache_bytes; }
  [[nodiscard]] unsigned numa_node(unsigned thread) const { return chiplet(members_[thread].group).numa_node; }

  /// The processors that a thread is kept on, or none if it is free.
  [[nodiscard]] std::vector<unsigned> cpus(unsigned thread) const {
    std::vector<unsigned> numbers;
    if (!topology_.real || pinning_ == Pinning::none) return numbers;
    const std::vector<Chiplet::Cpu>& all = chiplet(members_[thread].group).cpus;
    if (pinning_ == Pinning::core) return {all[members_[thread].seat % all.size()].number};
    numbers.reserve(all.size());
    for (const Chiplet::Cpu cpu : all) numbers.push_back(cpu.number);
    return numbers;
  }

  /// Keeps the calling thread in its place while it lasts.
  class Seat : Pin {
   public:
    Seat(const Placement& placement, unsigned thread, RunRecord& record) : Pin(placement.cpus(thread)) {
      if (holds()) record.pinning = placement.pinning_;
    }
  };

 private:
  [[nodiscard]] const Chiplet& chiplet(size_t group) const { return topology_.chiplets[groups_[group].chiplet]; }

  Topology topology_;
  std::vector<ThreadGroup> groups_;
  Pinning pinning_;
  std::vector<Member> members_;
};

}  // namespace sumset::detail
