#include "gpu/device_map.hpp"

#include <cfloat>

namespace sumset::detail::gpu {
namespace {

// Each should keep a launch near a twentieth of a second: the steps of all points on one multiprocessor, and those of
// one point.
constexpr u64 kStepsOnMultiprocessor = u64{1} << 27;
constexpr u64 kStepsInSequence = u64{1} << 20;

/// Leaves out the loads and stores that a register makes needless. Shared memory is what limits the kernel.
std::vector<MapPart::Step> steps_for_device(const MapSteps<double>& part, size_t slots) {
  std::vector<MapPart::Step> steps(part.steps.size());
  std::vector<bool> is_read_later(slots);
  for (size_t k = steps.size(); k-- != 0;) {
    const auto [target, left, right] = part.steps[k];
    steps[k] = {is_read_later[target] ? target * RunMap::kSlotBytes : MapPart::kNoSlot, left * RunMap::kSlotBytes,
                right * RunMap::kSlotBytes, 0};
    is_read_later[target] = false;
    is_read_later[left] = is_read_later[right] = true;
  }
  u32 held = MapPart::kNoSlot;
  for (MapPart::Step& step : steps) {
    if (std::exchange(held, step.left) == step.left) step.left = MapPart::kNoSlot;
    if (step.target != MapPart::kNoSlot) held = step.target;
  }
  return steps;
}

std::vector<DoublePair> coefficients_for_device(const MapSteps<double>& part) {
  std::vector<DoublePair> pairs;
  for (size_t k = 0; k < part.coefficients.size(); k += std::min<size_t>(part.width, 2))
    pairs.push_back({part.coefficients[k], part.width == 1 ? 0 : part.coefficients[k + 1]});
  return pairs;
}

}  // namespace

DeviceMap::DeviceMap(Lane& lane, const StepLists<double>& map)
    : lane_(lane), steps_(map.steps()), most_blocks_(size_t{1} << 20) {
  const size_t block_bytes = (map.slots + map.components) * RunMap::kSlotBytes;
  if (block_bytes >= MapPart::kNoSlot) throw DeviceFull("the map has too many variables or powers for a GPU");
  std::vector<MapPart> parts(map.parts.size());
  std::vector<std::vector<MapPart::Step>> steps;
  std::vector<std::vector<DoublePair>> coefficients;
  Tables tables;
  for (size_t k = 0; k < parts.size(); ++k) {
    const MapSteps<double>& part = map.parts[k];
    parts[k] = {nullptr,
                nullptr,
                static_cast<u32>(part.steps.size()),
                static_cast<u32>(ceil_div(part.width, 2)),
                static_cast<u32>(part.first_component),
                static_cast<u32>(part.components)};
    tables.add<MapPart::Step>(parts[k].steps, steps.emplace_back(steps_for_device(part, map.slots)));
    tables.add<DoublePair>(parts[k].coefficients, coefficients.emplace_back(coefficients_for_device(part)));
  }
  // The parts are copied only once their addresses are set.
  tables.add<MapPart>(kernel_.parts, parts);
  tables.reserve(kernel_.any_inside, 1);
  tables_ = tables.send(lane);

  kernel_.part_count = static_cast<u32>(parts.size());
  kernel_.variables = static_cast<u32>(map.variables);
  kernel_.components = static_cast<u32>(map.components);
  kernel_.slots = static_cast<u32>(map.slots);
  if (block_bytes <= lane.context().shared_bytes()) {
    kernel_.shared_bytes = static_cast<u32>(block_bytes);
  } else {
    most_blocks_ =
        std::clamp<size_t>(lane.room() / 2 / block_bytes, 1, RunMap::kResidentBlocks * lane.multiprocessors());
    scratch_ = Allocation(lane, most_blocks_ * block_bytes);
    kernel_.scratch = scratch_.as<DoublePair>();
  }
}

u64 DeviceMap::steps_in_launch() const { return kStepsOnMultiprocessor * lane_.multiprocessors(); }

void DeviceMap::launch(RunMap kernel) {
  poll_stop();
  kernel.count = ceil_div(kernel.points, RunMap::kPointsInItem);
  kernel.blocks = static_cast<u32>(std::min(kernel.count, most_blocks_));
  lane_.launch(kernel);
}

void DeviceMap::evaluate(Strided points, size_t count, double* values) {
  RunMap kernel = kernel_;
  kernel.until = 1;
  kernel.aperture = DBL_MAX;
  for (size_t done = 0; done < count; done += kernel.points) {
    if (done != 0) lane_.wait();
    kernel.points = std::min(count - done, ceil_div(steps_in_launch(), steps_));
    kernel.given = points.from(done);
    kernel.values = values + done * kernel.components;
    launch(kernel);
  }
}

void DeviceMap::track(Strided starts, size_t count, Course course, double* ends, i64* turns,
                      FunctionRef<void(double)> advanced) {
  RunMap kernel = kernel_;
  kernel.aperture = course.aperture;
  for (size_t done = 0; done < count; done += kernel.points) {
    kernel.points = std::min(count - done, ceil_div(steps_in_launch(), steps_));
    kernel.given = starts.from(done);
    kernel.values = ends + done * kernel.components;
    kernel.turns = turns + done;
    const u64 most_turns = ceil_div(std::min(steps_in_launch() / kernel.points, kStepsInSequence), steps_);
    double left = static_cast<double>(kernel.points) / static_cast<double>(count);
    const double for_turn = left / static_cast<double>(course.turns);
    for (kernel.from = 0;; kernel.from = kernel.until) {
      kernel.until = kernel.from + std::min(course.turns - kernel.from, static_cast<i64>(most_turns));
      const u32 none = 0;
      const bool is_last = kernel.until == course.turns;
      if (!is_last) lane_.upload(kernel.any_inside, std::array{Extent{&none, sizeof none}});
      launch(kernel);
      if (is_last || lane_.read(kernel.any_inside) == 0) break;
      kernel.given = {kernel.values, kernel.components, 1};
      const double share = for_turn * static_cast<double>(kernel.until - kernel.from);
      left -= share;
      advanced(share);
    }
    lane_.wait();
    advanced(left);
  }
}

}  // namespace sumset::detail::gpu
