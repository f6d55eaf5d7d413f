#pragma once

#include "cpu/merge/merge_setup.hpp"
#include "dispatch/candidates/candidate.hpp"
#include "gpu/device/devices.hpp"

namespace sumset::detail {

std::string describe(const MergeChoice& choice, const Box& box);
/// The reason in a report, when the host has done the work of a device.
std::string describe_take_over(const gpu::DeviceError& error);

/// Workers draw intervals from one queue, and each merges its own. They are TRIP's threads, the lanes that feed GPUs,
/// or both. Any further threads of the plan help the lanes to copy and check their terms.
class IntervalCandidate final : public Candidate {
 public:
  struct Host {
    MergeChoice merge;
    Placement placement{1};  // `prepare` may pin the threads
  };
  struct Offload {
    std::vector<gpu::Accelerator> devices;
    unsigned lanes = 0;     // host threads, dealt out to the devices in turn
    size_t run_length = 1;  // the intervals that a lane takes at once
    u64 terms = 0;          // expected of the whole product, even if only a window is computed
    bool is_checked = false;

    [[nodiscard]] unsigned multiprocessors() const;
  };

  IntervalCandidate(Plan what, double time, const MergeChoice& merge)
      : IntervalCandidate(std::move(what), time, merge, Offload()) {}
  IntervalCandidate(Plan what, double time, std::optional<MergeChoice> merge, Offload gpus);

  [[nodiscard]] std::string describe(const Box& around) const override;
  void prepare(Analysis& analysis) override;

  std::optional<Host> host;  // empty if the GPUs work alone
  Offload offload;           // without lanes if the host does
  Box box;

 private:
  void run(const Product& product, const Portion& portion, Sequencer& sequencer, Monitor& monitor) const override;
  [[nodiscard]] Numerators assemble(const Product& product, const Execution& execution) const override;
};

}  // namespace sumset::detail
