#pragma once

#include "common/base/buffer.hpp"
#include "common/base/function_ref.hpp"
#include "gpu/device/lane.hpp"

namespace sumset::detail::gpu {

/// The host's form of a `MapPart`, in which every step names all its slots.
template <class S>
struct MapSteps {
  struct Step {
    u32 target;
    u32 left;
    u32 right;
  };

  Buffer<Step> steps;
  Buffer<S> coefficients;  // `width` for each step, of which the first `components` count
  size_t width;
  size_t first_component;
  size_t components;
};

/// A whole map as such lists.
template <class S>
struct StepLists {
  [[nodiscard]] size_t steps() const {
    size_t all = 0;
    for (const MapSteps<S>& part : parts) all += part.steps.size();
    return all;
  }

  size_t variables;
  size_t components;
  size_t slots;
  std::vector<MapSteps<S>> parts{};
};

/// How far particles are tracked. The aperture is finite.
struct Course {
  i64 turns;
  double aperture;
};

/// A map of doubles that has been sent to a device. All arrays are on that device. Launches are kept short, so that a
/// request to stop is soon seen.
class DeviceMap {
 public:
  DeviceMap(Lane& lane, const StepLists<double>& map);

  /// The values may be the points.
  void evaluate(Strided points, size_t count, double* values);
  /// Leaves each particle's last place inside in `ends`, which may be the starts. `advanced` is told of each further
  /// share of the whole work.
  void track(Strided starts, size_t count, Course course, double* ends, i64* turns, FunctionRef<void(double)> advanced);

 private:
  [[nodiscard]] u64 steps_in_launch() const;
  void launch(RunMap kernel);

  Lane& lane_;
  u64 steps_;
  size_t most_blocks_;
  RunMap kernel_{};
  Allocation tables_;
  Allocation scratch_;
};

}  // namespace sumset::detail::gpu
