#include "series/maps/many_points.hpp"

#include "dispatch/models/bulk_model.hpp"
#include "dispatch/run.hpp"

namespace sumset::detail {
namespace {

/// Evaluates the points from `done` on, in batches that fit the device. It raises `done` with each, so that the host
/// can take over after a DeviceError.
void evaluate_on_device(const CompiledMap<double>& map, const double* points, double* values, size_t count,
                        size_t& done, const Execution& execution, Plan& plan) {
  const size_t n = map.lists().variables;
  const size_t m = map.lists().components;
  const size_t point_bytes = n * sizeof(double);
  const size_t value_bytes = m * sizeof(double);
  const BulkWork work{static_cast<double>(count),
                      map.nanoseconds(),
                      static_cast<double>(map.lists().steps()),
                      &GpuCosts::map_step,
                      static_cast<double>(point_bytes),
                      static_cast<double>(value_bytes)};
  const std::vector<gpu::Accelerator> devices = gpus_for(work, 1, execution);
  if (devices.empty() || count == 0) return;
  gpu::Lane lane(*devices[0], execution.gpu_memory(), execution.trace() != nullptr ? &plan.gpu : nullptr);
  const ThreadLimit limit(execution.worthwhile_threads(work.members * (work.uploaded_bytes + work.downloaded_bytes) *
                                                       platform_of(execution).gpu_costs().copied_byte));
  gpu::DeviceMap sent(lane, map.lists());
  // A batch's values arrive whole, so they can be checked before any of them replaces its point.
  const size_t batch = std::min({count, lane.room() / (point_bytes + value_bytes), lane.buffer_bytes() / value_bytes});
  if (batch == 0) throw gpu::DeviceFull(point_bytes + value_bytes);
  gpu::Workspace room(lane);
  auto* const results = room.take<double>(batch * m);
  auto* const arguments = room.take<double>(batch * n);
  std::vector<double> expected(m);
  for (size_t size = 0; (size = std::min(batch, count - done)) != 0; done += size) {
    const double* const given = points + done * n;
    lane.upload(arguments, std::array{gpu::Extent{given, size * point_bytes}});
    sent.evaluate({arguments, static_cast<i64>(n), 1}, size, results);
    lane.download(std::array{gpu::Extent{results, size * value_bytes}}, [&](const gpu::Lane::Arrival& found) {
      for (const size_t p : {size_t{0}, size - 1}) {
        map.evaluate(given + p * n, expected.data());
        require_agreement(lane.context(), expected, found.start + p * value_bytes);
      }
      gpu::copy_by_all(values + done * m, found.start, found.bytes);
    });
    plan.device = execution.gpu_kind();
  }
}

}  // namespace

unsigned for_each_batch(size_t points, size_t batch, double nanoseconds_each, const Execution& execution,
                        const std::function<void(size_t, size_t)>& body) {
  const unsigned threads = execution.worthwhile_threads(static_cast<double>(points) * nanoseconds_each);
  const ThreadLimit limit(threads);
  share_out(ceil_div(points, batch), [&](size_t k) { body(k * batch, std::min(batch, points - k * batch)); });
  return threads;
}

template <Native S>
void evaluate_many(const CompiledMap<S>& map, const S* points, S* values, size_t count, const Execution& execution) {
  Plan plan;
  size_t done = 0;
  (void)with_host_fallback(execution, [&](const Execution& allowed) {
    if constexpr (std::is_same_v<S, double>) evaluate_on_device(map, points, values, count, done, allowed, plan);
    constexpr size_t kWhole = 16;
    const size_t batch = kWhole * (1 + static_cast<size_t>(kShortEvaluation / kWhole / map.nanoseconds()));
    plan.threads = for_each_batch(count - done, batch, map.nanoseconds(), allowed, [&](size_t first, size_t size) {
      map.evaluate(points + (done + first) * map.lists().variables, values + (done + first) * map.lists().components,
                   size);
    });
    execution.record(Method::evaluation, [&] { return plan; });
    return done;
  });
}

template void evaluate_many(const CompiledMap<double>&, const double*, double*, size_t, const Execution&);
template void evaluate_many(const CompiledMap<Complex>&, const Complex*, Complex*, size_t, const Execution&);

Array<double> evaluate_array(const CompiledMap<double>& map, const Array<const double>& points,
                             const Execution& execution) {
  const gpu::Accelerator device = gpu_holding(points, execution);
  const size_t m = map.lists().components;
  const double bytes = static_cast<double>(points.rows) * static_cast<double>(m * sizeof(double));
  const auto memory = lasting_memory(bytes, device, execution, "the array of values");
  auto* const values = static_cast<double*>(memory.get());
  if (device) {
    Plan plan{.device = device->kind()};
    gpu::Lane lane(*device, execution.gpu_memory(), execution.trace() != nullptr ? &plan.gpu : nullptr);
    gpu::DeviceMap(lane, map.lists()).evaluate(strided(points), points.rows, values);
    lane.wait();
    execution.record(Method::evaluation, [&] { return plan; });
  } else {
    evaluate_many(map, contiguous(points, execution).data, values, points.rows, execution);
  }
  return array_in<double>(memory, points.rows, m, device);
}

void require_agreement(gpu::Context& device, std::span<const double> expected, const void* found) {
  for (size_t c = 0; c < expected.size(); ++c) {
    double value = 0;
    std::memcpy(&value, static_cast<const char*>(found) + c * sizeof value, sizeof value);
    if (value != expected[c] && !(std::isnan(value) && std::isnan(expected[c])))
      device.reject("a wrong value of a map");
  }
}

Array<const double> contiguous(const Array<const double>& array, const Execution& execution) {
  if (array.column_step == 1 && array.row_step == static_cast<i64>(array.columns)) return array;
  const double bytes = static_cast<double>(array.rows) * static_cast<double>(array.columns * sizeof(double));
  const auto copy =
      array_in<double>(lasting_memory(bytes, nullptr, execution, "the array"), array.rows, array.columns, nullptr);
  in_pieces(array.rows, [&](size_t begin, size_t end) {
    for (size_t row = begin; row < end; ++row) {
      for (size_t column = 0; column < array.columns; ++column) copy(row, column) = array(row, column);
    }
  });
  return copy;
}

}  // namespace sumset::detail
