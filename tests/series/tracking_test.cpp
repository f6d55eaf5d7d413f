#include "series/maps/tracking.hpp"

#include "tests/support/batches.hpp"
#include "tests/support/calls.hpp"
#include "tests/support/devices.hpp"

namespace sumset::test {
namespace {

/// Rotations with a kick that couples them, which loses the particles that start far out.
Map<double> kicked_rotations(std::size_t variables, std::int64_t order) {
  const JetSpace<double> space = real_space(variables, order);
  const auto x = space.variables();
  const Jet<double> all = std::accumulate(x.begin(), x.end(), space.constant(0));
  std::vector<Jet<double>> map;
  for (std::size_t v = 0; v < variables; ++v)
    map.push_back(0.6 * x[v] + (v % 2 == 0 ? 0.8 : -0.8) * x[(v ^ 1) % variables] + x[v] * sin(all) / variables);
  return polynomials(map);
}

/// By single calls.
void expect_tracked(const Evaluator<double>& map, const Array<const double>& starts, std::int64_t turns,
                    double aperture, const Tracked& found) {
  const auto is_inside = [&](const std::vector<double>& point) {
    return std::ranges::all_of(point, [&](double x) { return std::isfinite(x) && std::abs(x) <= aperture; });
  };
  ASSERT_EQ(found.points.rows, starts.rows);
  for (std::size_t p = 0; p < starts.rows; p += 1 + p / 512) {
    std::vector<double> point;
    for (std::size_t v = 0; v < starts.columns; ++v) point.push_back(starts(p, v));
    std::int64_t made = 0;
    for (; made < turns && is_inside(point) && is_inside(map(point)); ++made) point = map(point);
    ASSERT_EQ(found.turns(p), made) << p;
    for (std::size_t v = 0; v < point.size(); ++v)
      ASSERT_TRUE(found.points(p, v) == point[v] || (std::isnan(point[v]) && std::isnan(found.points(p, v)))) << p;
  }
}

using Tracks = OnEachDevice;

TEST_P(Tracks, EndExactlyWhereSingleCallsDo) {
  for (const auto& [variables, order] : {std::pair{1, 3}, {2, 2}, {3, 4}, {6, 3}, {7, 2}, {45, 1}}) {
    const Evaluator map(kicked_rotations(variables, order));
    const std::size_t count = variables == 45 ? 131 : filling(301);
    std::vector<double> points = uniform_numbers(count * variables, -0.9, 0.9);
    points[5] = NAN;
    points[100] = -HUGE_VAL;
    const Array<const double> starts{points.data(), count, static_cast<std::size_t>(variables)};
    for (const auto& [turns, aperture] : {std::pair{12, 0.85}, {variables < 4 ? 30 : 1, HUGE_VAL}, {0, 1.0}}) {
      Plan ran;
      Options reporting = options();
      reporting.report = &ran;
      expect_tracked(map, starts, turns, aperture, map.track(starts, turns, aperture, reporting));
      EXPECT_EQ(ran.method, Method::tracking);
      EXPECT_EQ(ran.device, device());
    }
  }
}

TEST_P(Tracks, TakeHighPowersAndArraysWithGapsInSmallMemory) {
  const Ring<double> ring({"q", "p"});
  const Evaluator map(Map<double>{ring.parse("p + q^13*p^6"), ring.parse("-q + p^13 - p^6/3")});
  const std::vector<double> points = uniform_numbers(1400, -1, 1);
  const Array<const double> by_columns{points.data(), 700, 2, 1, 700};
  Options tight = options();
  tight.gpu_memory = 8 << 10;
  expect_tracked(map, by_columns, 9, 1, map.track(by_columns, 9, 1, tight));
  EXPECT_EQ(map.track({points.data(), 0, 2}, 9, 1, tight).turns.rows, 0);
}

TEST_P(Tracks, LeaveTheirResultsWhereThePointsAre) {
  const Evaluator map(kicked_rotations(3, 3));
  const std::vector<double> points = uniform_numbers(135, -0.9, 0.9);
  const Array<const double> starts{points.data(), 45, 3};
  // A batch with three coefficients carries the numbers there and back.
  const JetSpace<double> carrier = real_space(1, 2);
  const Array<const double> there = JetBatch(carrier, starts, options()).coefficients();
  const Tracked found = map.track(there, 10, 0.85, options());
  EXPECT_EQ(found.points.device, device());
  EXPECT_EQ(found.turns.device, device());
  const Array<double> ends = JetBatch(carrier, found.points, options()).copy_to_host();
  expect_tracked(map, starts, 10, 0.85, {ends, map.track(starts, 10, 0.85, options()).turns});
  const Array<double> values = JetBatch(carrier, map.at(there, options()), options()).copy_to_host();
  EXPECT_EQ(values(44, 2), map({points[132], points[133], points[134]})[2]);
}

TEST_P(Tracks, EndOnceAllAreLostAndRefuseNonsense) {
  const Ring<double> ring({"x", "y"});
  const Evaluator doubling(Map<double>{ring.parse("2*x"), ring.parse("y")});
  const std::vector<double> point{1, 0};
  const Array<const double> start{point.data(), 1, 2};
  EXPECT_EQ(doubling.track(start, INT64_MAX, HUGE_VAL, options()).turns(0), 1023);
  EXPECT_ERROR(InputError, "negative", doubling.track(start, -1, 1, options()));
  EXPECT_ERROR(InputError, "aperture", doubling.track(start, 1, NAN, options()));
  EXPECT_ERROR(InputError, "2 variables", doubling.track({point.data(), 2, 1}, 1, 1, options()));
  EXPECT_ERROR(InputError, "for each variable", Evaluator(Map<double>{ring.parse("x")}).track(start, 1, 1, options()));
}

INSTANTIATE_TEST_SUITE_P(All, Tracks, testing::ValuesIn(each_device()), testing::PrintToStringParamName());

TEST(LongTracks, ReportProgressAndObeyAStop) {
  const Ring<double> ring({"q", "p"});
  const Evaluator map(Map<double>{ring.parse("p"), ring.parse("-q + 0.3*p + p^2")});
  const std::vector<double> points(2, 0.01);
  for (const Gpu gpu : {Gpu::off, Gpu::emulate}) {
    if (!absence({.gpu = gpu}).empty()) continue;
    std::stop_source stop;
    std::vector<double> shares;
    Options options{.gpu = gpu, .stop = stop.get_token(), .progress = [&](double share) { shares.push_back(share); }};
    // On a device this takes several launches.
    expect_tracked(map, {points.data(), 1, 2}, 400'000, 1, map.track({points.data(), 1, 2}, 400'000, 1, options));
    EXPECT_GT(shares.size(), 2);
    EXPECT_TRUE(std::ranges::is_sorted(shares) && shares.front() < 1 && shares.back() == 1);
    options.progress = [&](double /*share*/) { stop.request_stop(); };
    EXPECT_THROW((void)map.track({points.data(), 1, 2}, INT64_MAX, 1, options), Cancelled);
  }
}

using TracksOnGpus = EmulatedGpu;

TEST_F(TracksOnGpus, AreSharedWhenLargeAndRedoneAfterAFailure) {
  const Map<double> rotations = kicked_rotations(2, 2);
  const PolynomialRing& ring = Access::context(rotations[0]);
  const CompiledMap<double> map(ring, terms_of_all(ring, rotations));
  const std::vector<double> points = uniform_numbers(2000, -0.5, 0.5);
  const Array<const double> starts{points.data(), 1000, 2};
  const auto track_on = [&](const Platform& platform, Gpu gpu) {
    Plan ran;
    const Options options{.gpu = gpu, .report = &ran};
    const Tracked found = track_particles(map, starts, {7, 0.6}, TestCall(options, platform));
    expect_tracked(Evaluator(rotations), starts, 7, 0.6, found);
    return ran;
  };
  std::array<Watch, 3> watches;
  const Platform two = with_devices({watched(watches[0]), watched(watches[1])});
  EXPECT_EQ(track_on(two, Gpu::automatic).device, Device::cpu);
  EXPECT_EQ(track_on(two, Gpu::on).threads, 2);
  for (const Watch& watch : std::span(watches).first(2)) {
    EXPECT_EQ(watch.launches, 1);
    EXPECT_EQ(watch.copies, 4);  // the map, the starts, the ends and the turns
  }
  const Platform ideal = with_ideal_device(watched(watches[2]));
  EXPECT_EQ(track_on(ideal, Gpu::automatic).device, Device::cuda);
  watches[2].failing_launch = 1;
  const Plan redone = track_on(ideal, Gpu::automatic);
  EXPECT_EQ(redone.device, Device::cpu);
  EXPECT_EQ(redone.reasons.size(), 1);
}

}  // namespace
}  // namespace sumset::test
