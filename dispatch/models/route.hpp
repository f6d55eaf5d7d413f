#pragma once

#include <sumset/options.hpp>

#include "cpu/dense/engines.hpp"
#include "cpu/merge/merge_setup.hpp"
#include "cpu/threads/placement.hpp"
#include "gpu/device/devices.hpp"

namespace sumset::detail {

/// The GPUs' part in a product.
struct Offload {
  std::vector<gpu::Accelerator> devices;
  unsigned lanes = 0;     // host threads, dealt out to the devices in turn
  size_t run_length = 1;  // the intervals that a lane takes at once
};

/// A plan, with the details that only the engines need.
struct Route {
  Plan plan;
  bool small = false;  // for `multiply_small`, without a look at the operands
  Box box{};
  MergeChoice merge{};
  std::optional<Placement> placement{};  // of the threads that merge on the host, if any do
  Offload offload{};
  std::shared_ptr<const DenseSetup> dense{};
  bool on_digits = false;  // whether `Engine::ntt` cuts the coefficients up
  Interval window{};       // the keys to compute; only the engines that work by intervals take one
};

/// One way to do a product, with the time that it is expected to take on the threads that it would use.
struct Candidate {
  Engine engine;
  double nanoseconds;
  unsigned threads = 1;
  size_t intervals = 1;
  MergeChoice merge{Merge::automatic};
  std::vector<unsigned> groups{};  // of `Engine::chiplet`; empty for one on each chiplet
  Device device = Device::cpu;
  Offload offload{};
  std::shared_ptr<const DenseSetup> dense{};
  bool on_digits = false;
  /// Set where more is known of the result's size than the samples tell.
  std::optional<double> terms{};
};

}  // namespace sumset::detail
