#include "series/maps/tracking.hpp"

#include "dispatch/models/bulk_model.hpp"
#include "dispatch/run.hpp"
#include "series/jets/factor.hpp"
#include "series/maps/many_points.hpp"

namespace sumset::detail {
namespace {

/// Consecutive particles on the host, and the places for their results.
struct Particles {
  [[nodiscard]] Particles part(size_t first, size_t size) const {
    return {size, variables, starts + first * variables, ends + first * variables, turns + first};
  }

  size_t count;
  size_t variables;
  const double* starts;
  double* ends;
  i64* turns;
};

/// Tracks a particle in each lane. One that is lost or has arrived makes room for the next, so no lane idles.
template <class AnyPack>
class LaneTracker {
 public:
  LaneTracker(const CompiledMap<double>& map, gpu::Course course, const Particles& particles)
      : lists_(map.lists()),
        course_(course),
        particles_(particles),
        turns_between_polls_(1 + static_cast<i64>(10 * kShortEvaluation / kLanes / map.nanoseconds())),
        slots_(room_.renew(lists_.slots + n_)),
        images_(slots_ + lists_.slots) {
    slots_[n_] = AnyPack::all(1);
    riders_.fill(kNobody);
  }

  /// `advanced` is told of the turns that are behind it, including those that lost particles are spared.
  void run(FunctionRef<void(double)> advanced) {
    for (i64 unreported = 0; board();) {
      i64 stretch = turns_between_polls_;
      for (size_t lane = 0; lane < kLanes; ++lane) {
        if (riders_[lane] != kNobody) stretch = std::min(stretch, course_.turns - made_[lane]);
      }
      i64 turn = 0;
      for (; turn < stretch; ++turn) {
        run_lists(lists_, slots_, [&](size_t c, const AnyPack& sum) { images_[c] = sum; });
        if (!are_within(images_, n_, course_.aperture)) break;
        for (size_t v = 0; v < n_; ++v) slots_[v] = images_[v];
      }
      for (size_t lane = 0; lane < kLanes; ++lane) {
        if (riders_[lane] != kNobody) settle(lane, turn, turn < stretch);
      }
      if ((unreported += turn + 1) < turns_between_polls_) continue;
      unreported = 0;
      poll_stop();
      advanced(std::exchange(behind_, 0));
    }
    advanced(behind_);
  }

 private:
  static constexpr size_t kLanes = AnyPack::kLanes;
  static constexpr size_t kNobody = ~size_t{0};

  [[nodiscard]] bool is_inside(double x) const { return std::fabs(x) <= course_.aperture; }

  /// Fills the free lanes, and returns whether any particle is left.
  bool board() {
    size_t taken = kNobody;
    for (size_t lane = 0; lane < kLanes; ++lane) {
      for (; riders_[lane] == kNobody && next_ < particles_.count; ++next_) {
        const double* const start = particles_.starts + next_ * n_;
        bool goes = course_.turns != 0;
        for (size_t v = 0; v < n_; ++v) {
          slots_[v].set(lane, start[v]);
          goes &= is_inside(start[v]);
        }
        riders_[lane] = next_;
        made_[lane] = 0;
        if (!goes) leave(lane);
      }
      if (riders_[lane] != kNobody) taken = lane;
    }
    // A lane that stays free follows another, so that it never leaves the aperture by itself.
    for (size_t lane = 0; lane < kLanes && taken != kNobody; ++lane) {
      for (size_t v = 0; v < n_ && riders_[lane] == kNobody; ++v) slots_[v].set(lane, slots_[v].get(taken));
    }
    return taken != kNobody;
  }

  /// Counts the turns that all have made. With `has_image`, one more has been computed, which some did not survive.
  void settle(size_t lane, i64 turns, bool has_image) {
    bool stays = true;
    for (size_t v = 0; v < n_ && has_image; ++v) stays &= is_inside(images_[v].get(lane));
    if (has_image && stays) {
      for (size_t v = 0; v < n_; ++v) slots_[v].set(lane, images_[v].get(lane));
      ++turns;
    }
    made_[lane] += turns;
    behind_ += static_cast<double>(turns);
    if (!stays || made_[lane] == course_.turns) leave(lane);
  }

  void leave(size_t lane) {
    const size_t particle = std::exchange(riders_[lane], kNobody);
    for (size_t v = 0; v < n_; ++v) particles_.ends[particle * n_ + v] = slots_[v].get(lane);
    particles_.turns[particle] = made_[lane];
    behind_ += static_cast<double>(course_.turns - made_[lane]);
  }

  const gpu::StepLists<double>& lists_;
  const gpu::Course course_;
  const Particles particles_;
  const size_t n_ = lists_.variables;
  const i64 turns_between_polls_;
  AlignedArray<AnyPack, 4096> room_;
  AnyPack* const slots_;
  AnyPack* const images_;
  std::array<size_t, kLanes> riders_;
  std::array<i64, kLanes> made_{};
  size_t next_ = 0;
  double behind_ = 0;
};

/// One call of `track`.
class Tracking {
 public:
  Tracking(const CompiledMap<double>& map, gpu::Course course, size_t count, const Execution& execution)
      : map_(map), course_(course), count_(count), execution_(execution) {}

  void on_host(const Particles& particles) {
    constexpr size_t kWhole = 16;
    const double each = map_.nanoseconds() * (static_cast<double>(course_.turns) + 1);
    // Lanes idle at the end of a batch, and threads at the end of all.
    const size_t batches = 16 * execution_.worthwhile_threads(each * static_cast<double>(count_));
    const size_t batch = kWhole * std::clamp<size_t>(ceil_div(count_, batches * kWhole), 1, 256);
    const double all_turns = static_cast<double>(count_) * std::max(1.0, static_cast<double>(course_.turns));
    plan_.threads = for_each_batch(count_, batch, each, execution_, [&](size_t first, size_t size) {
      track_in_lanes(particles.part(first, size), [&](double turns) { advance(turns / all_turns); });
    });
  }

  /// Each device has a thread, which takes the next particles whenever it is free.
  void on_devices(const std::vector<gpu::Accelerator>& devices, const Particles& particles) {
    std::atomic<size_t> next = 0;  // relaxed: it hands out numbers and publishes nothing
    std::vector<GpuReport> reports(devices.size());
    const auto threads = static_cast<unsigned>(devices.size());
    run_together(threads, [&](Member& member) {
      gpu::Lane lane(*devices[member.index], execution_.gpu_memory(), wanted(reports[member.index]));
      gpu::DeviceMap sent(lane, map_.lists());
      const size_t bytes = (particles.variables + 1) * sizeof(double);
      const size_t most = std::min(ceil_div(count_, threads), lane.room() / bytes);
      if (most == 0) throw gpu::DeviceFull(bytes);
      gpu::Workspace room(lane);
      auto* const places = room.take<double>(most * particles.variables);
      auto* const turns = room.take<i64>(most);
      // The first particles of each device are set aside for it, so that all have work however late they start.
      for (size_t first = member.index * most; first < count_;
           first = threads * most + next.fetch_add(most, std::memory_order_relaxed))
        through_device(lane, sent, particles.part(first, std::min(most, count_ - first)), places, turns);
    });
    for (const GpuReport& report : reports) add_report(plan_.gpu, report);
    plan_.device = devices[0]->kind();
    plan_.threads = threads;
  }

  void in_place(gpu::Context& device, gpu::Strided starts, double* ends, i64* turns) {
    gpu::Lane lane(device, execution_.gpu_memory(), wanted(plan_.gpu));
    gpu::DeviceMap(lane, map_.lists()).track(starts, count_, course_, ends, turns, [&](double share) {
      advance(share);
    });
    plan_.device = device.kind();
  }

  void finish() {
    execution_.record(Method::tracking, [&] { return plan_; });
    execution_.progress(1);
  }

 private:
  GpuReport* wanted(GpuReport& report) const { return execution_.trace() != nullptr ? &report : nullptr; }

  void advance(double share) {
    if (execution_.shows_progress()) execution_.progress(std::min(1.0, finished_.fetch_add(share) + share));
  }

  void track_in_lanes(const Particles& particles, FunctionRef<void(double)> advanced) const {
    with_widest_vectors([&](auto width) { LaneTracker<Pack<width, 2>>(map_, course_, particles).run(advanced); });
  }

  /// The host follows the first and the last particle too, which takes it far less time than the device needs.
  void through_device(gpu::Lane& lane, gpu::DeviceMap& sent, const Particles& particles, double* places, i64* turns) {
    const size_t n = particles.variables;
    const size_t bytes = particles.count * n * sizeof(double);
    const double weight = static_cast<double>(particles.count) / static_cast<double>(count_);
    lane.upload(places, std::array{gpu::Extent{particles.starts, bytes}});
    sent.track({places, static_cast<i64>(n), 1}, particles.count, course_, places, turns,
               [&](double share) { advance(share * weight); });
    lane.download(particles.ends, places, bytes);
    lane.download(particles.turns, turns, particles.count * sizeof(i64));
    const gpu::Stopwatch time(lane.report(), &GpuReport::check);
    std::vector<double> end(n);
    for (const size_t p : {size_t{0}, particles.count - 1}) {
      i64 made = 0;
      track_in_lanes({1, n, particles.starts + p * n, end.data(), &made}, [](double /*turns*/) {});
      if (made != particles.turns[p]) lane.context().reject("a wrong number of turns");
      require_agreement(lane.context(), end, particles.ends + p * n);
    }
  }

  const CompiledMap<double>& map_;
  gpu::Course course_;
  size_t count_;
  const Execution& execution_;
  Plan plan_;
  std::atomic<double> finished_ = 0;
};

}  // namespace

Tracked track_particles(const CompiledMap<double>& map, const Array<const double>& starts, gpu::Course course,
                        const Execution& execution) {
  const size_t count = starts.rows;
  const size_t n = starts.columns;
  const gpu::Accelerator device = gpu_holding(starts, execution);
  const auto members = static_cast<double>(count);
  const auto bytes = static_cast<double>(n * sizeof(double));
  const auto places = lasting_memory(members * bytes, device, execution, "the array of particles");
  const auto made = lasting_memory(members * sizeof(i64), device, execution, "the array of turns");
  auto* const ends = static_cast<double*>(places.get());
  auto* const turns = static_cast<i64*>(made.get());
  if (device) {
    Tracking tracking(map, course, count, execution);
    tracking.in_place(*device, strided(starts), ends, turns);
    tracking.finish();
  } else {
    const Array<const double> given = contiguous(starts, execution);
    const Particles particles{count, n, given.data, ends, turns};
    const auto times = static_cast<double>(course.turns);
    const BulkWork work{
        members, times * map.nanoseconds(), times * static_cast<double>(map.lists().steps()), &GpuCosts::map_step,
        bytes,   bytes + sizeof(i64)};
    (void)with_host_fallback(execution, [&](const Execution& allowed) {
      Tracking tracking(map, course, count, allowed);
      const auto devices = gpus_for(work, count, allowed);
      devices.empty() ? tracking.on_host(particles) : tracking.on_devices(devices, particles);
      tracking.finish();
      return true;
    });
  }
  return {array_in<double>(places, count, n, device), array_in<i64>(made, count, 1, device)};
}

}  // namespace sumset::detail
