#pragma once

#include "gpu/device/lane.hpp"

namespace sumset::detail::gpu {

/// A program for a batch of jets. Its own lists are on the host, and the arrays and tables that they name on the
/// device.
struct BatchJob {
  std::span<const Instruction> instructions;
  std::span<const double> constants;
  std::span<const Strided> arrays;
  std::span<const PairTable> tables;
  u32 rows;
  /// The rows and term products of one member.
  double work;
  size_t members;
};

/// Returns the greatest `failure_word`, or zero, once the device has finished.
u64 run_batch(Lane& lane, const BatchJob& job);

}  // namespace sumset::detail::gpu
