#include "gpu/evaluation.hpp"

#include <cmath>
#include <cstring>

#include "common/base/stop.hpp"
#include "gpu/device/lane.hpp"

namespace sumset::detail::gpu {
namespace {

/// A batch takes about this many steps in all, so that a request to stop is soon seen.
constexpr u64 kStepsInBatch = u64{1} << 32;

void require_agreement(Context& device, const Evaluation& job, const double* point, const char* found) {
  std::vector<double> expected(job.components);
  job.reference(point, expected.data());
  for (size_t c = 0; c < expected.size(); ++c) {
    double value = 0;
    std::memcpy(&value, found + c * sizeof value, sizeof value);
    if (value != expected[c] && !(std::isnan(value) && std::isnan(expected[c])))
      device.reject("a wrong value of a map");
  }
}

}  // namespace

void evaluate_points(Context& device, const Evaluation& job, size_t memory_limit, size_t& done, GpuReport* report) {
  Lane lane(device, memory_limit, report);
  std::vector<MapSteps> parts(job.parts.begin(), job.parts.end());
  Tables tables;
  u64 steps = 0;
  for (MapSteps& part : parts) {
    tables.add<MapSteps::Step>(part.steps, {part.steps, part.count});
    tables.add<double>(part.coefficients, {part.coefficients, part.count * part.width});
    steps += part.count;
  }
  const Allocation sent = tables.send(lane);
  const size_t value_bytes = job.components * sizeof(double);
  const size_t point_bytes = job.variables * sizeof(double);
  const size_t all_bytes = value_bytes + point_bytes + job.slots * sizeof(double);
  // A batch's values arrive whole, so they can be checked before any of them replaces its point.
  const size_t batch = std::min(
      {job.count - done, ceil_div(kStepsInBatch, steps), lane.room() / all_bytes, lane.buffer_bytes() / value_bytes});
  if (batch == 0) throw DeviceFull(all_bytes);
  Workspace room(lane);
  auto* const values = room.take<double>(batch * job.components);
  auto* const points = room.take<double>(batch * job.variables);
  auto* const slots = room.take<double>(batch * job.slots);

  for (size_t count = 0; (count = std::min(batch, job.count - done)) != 0; done += count) {
    poll_stop();
    const double* const given = job.points + done * job.variables;
    lane.upload(points, std::array{Extent{given, count * point_bytes}});
    for (const MapSteps& part : parts) {
      lane.launch(EvaluateMap{count, part, static_cast<u32>(job.variables), static_cast<u32>(job.components), points,
                              slots, values});
    }
    lane.download(std::array{Extent{values, count * value_bytes}}, [&](const Lane::Arrival& found) {
      for (const size_t p : {size_t{0}, count - 1})
        require_agreement(device, job, given + p * job.variables, found.start + p * value_bytes);
      copy_by_all(job.values + done * job.components, found.start, found.bytes);
    });
  }
}

}  // namespace sumset::detail::gpu
