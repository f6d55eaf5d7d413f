#pragma once

#include <functional>
#include <span>

#include "gpu/device/context.hpp"

namespace sumset::detail::gpu {

/// A map of doubles and its points, all on the host.
struct Evaluation {
  std::span<const MapSteps> parts;
  size_t variables;
  size_t components;
  size_t slots;
  size_t count;
  const double* points;
  /// May be the points.
  double* values;
  /// The host's values at one point.
  std::function<void(const double* point, double* values)> reference;
};

/// Evaluates the points from `done` on, in batches that fit the device. It raises `done` with each, so that the host
/// can take over after a DeviceError. That is also thrown if a batch's first or last point differs from the reference.
void evaluate_points(Context& device, const Evaluation& job, size_t memory_limit, size_t& done, GpuReport* report);

}  // namespace sumset::detail::gpu
