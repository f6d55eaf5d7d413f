#include "gpu/evaluation.hpp"

#include <cmath>
#include <cstring>

#include "common/base/monitor.hpp"
#include "gpu/device/lane.hpp"

namespace sumset::detail::gpu {
namespace {

/// A batch takes about this many steps in all, so that a request to stop is soon seen.
constexpr u64 kStepsInBatch = u64{1} << 32;

void require_agreement(const Accelerator& device, const Evaluation& job, const double* point, const char* found) {
  std::vector<double> expected(job.components);
  job.reference(point, expected.data());
  for (size_t c = 0; c < expected.size(); ++c) {
    double value = 0;
    std::memcpy(&value, found + c * sizeof value, sizeof value);
    if (value != expected[c] && !(std::isnan(value) && std::isnan(expected[c])))
      throw DeviceError("the GPU '" + device.description.name + "' gave a wrong value of a map");
  }
}

}  // namespace

void evaluate_points(const Accelerator& device, const Evaluation& job, const Options& options, size_t& done) {
  Lane lane(device, options.gpu_memory, 1);
  std::vector<Allocation> resident;
  std::vector<MapSteps> parts(job.parts.begin(), job.parts.end());
  u64 steps = 0;
  for (MapSteps& part : parts) {
    part.steps = resident.emplace_back(lane.upload(std::span(part.steps, part.count))).as<MapSteps::Step>();
    part.coefficients =
        resident.emplace_back(lane.upload(std::span(part.coefficients, part.count * part.width))).as<double>();
    steps += part.count;
  }
  const size_t value_bytes = job.components * sizeof(double);
  const size_t point_bytes = job.variables * sizeof(double);
  const size_t all_bytes = value_bytes + point_bytes + job.slots * sizeof(double);
  size_t batch = std::min({job.count - done, ceil_div(kStepsInBatch, steps), lane.room() / all_bytes});
  batch = lane.prepare_downloads(batch * value_bytes) / value_bytes;
  if (batch == 0) throw DeviceFull(all_bytes);
  const Allocation room(lane, Memory::device, batch * all_bytes);
  auto* const values = room.as<double>();
  double* const points = values + batch * job.components;
  double* const slots = points + batch * job.variables;

  for (size_t count = 0; (count = std::min(batch, job.count - done)) != 0; done += count) {
    check_stop(options);
    const double* const given = job.points + done * job.variables;
    lane.upload(points, given, count * point_bytes);
    for (const MapSteps& part : parts) {
      lane.stream().launch(EvaluateMap{count, part, static_cast<u32>(job.variables), static_cast<u32>(job.components),
                                       points, slots, values});
    }
    const char* const found = lane.fetch({{values, count * value_bytes}});
    for (const size_t p : {size_t{0}, count - 1})
      require_agreement(device, job, given + p * job.variables, found + p * value_bytes);
    std::memcpy(job.values + done * job.components, found, count * value_bytes);
  }
}

}  // namespace sumset::detail::gpu
