#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include "dispatch/run.hpp"
#include "gpu/engines.hpp"
#include "series/maps/compiled_map.hpp"
#include "tests/support/devices.hpp"
#include "tests/support/prepared.hpp"

namespace sumset::test {
namespace {

using namespace detail;

class Gpus : public testing::Test {
 protected:
  void SetUp() override {
    if (const std::string why = absence({.gpu = Gpu::emulate}); !why.empty()) GTEST_SKIP() << why;
  }

  [[nodiscard]] bool is_right(const Numerators& result) const {
    return equal_numerators(result, Access::terms(expected));
  }
  [[nodiscard]] Numerators run(const Options& options, const Platform& platform) const {
    return run_product(prepared.product, Request(options, platform));
  }

  const std::pair<Polynomial<Integer>, Polynomial<Integer>> factors = pearce(4);
  const Polynomial<Integer> expected = factors.first * factors.second;
  const Prepared prepared{factors.first, factors.second};
};

TEST_F(Gpus, LittleMemoryMeansMoreBatches) {
  for (const Engine engine : kGpuEngines) {
    check_random_products({"little", {.engine = engine, .threads = 1, .gpu = Gpu::emulate, .gpu_memory = 1 << 20}}, 12,
                          130);
    Watch roomy;
    Watch tight;
    tight.largest_allocation = engine == Engine::gpu_tile ? 40'000 : 400'000;
    EXPECT_TRUE(is_right(run({.engine = engine}, with_devices({watched(roomy)}))));
    EXPECT_TRUE(is_right(run({.engine = engine}, with_devices({watched(tight)}))));
    EXPECT_GT(tight.launches, roomy.launches);
    EXPECT_ERROR(ResourceError, "GPU memory",
                 multiply(factors.first, factors.second, {.engine = engine, .gpu = Gpu::emulate, .gpu_memory = 5000}));
  }
}

TEST_F(Gpus, BlocksHaveAsManyThreadsAsOnADevice) {
  const Platform platform{.emulated = [] { return gpu::emulated_devices(0); }};
  const auto dense = fateman(3);
  for (const Engine engine : kGpuEngines) {
    const Options options{.engine = engine, .gpu = Gpu::emulate};
    EXPECT_TRUE(is_right(run(options, platform)));
    EXPECT_TRUE(equal_numerators(run_product(Prepared(dense.first, dense.second).product, Request(options, platform)),
                                 Access::terms(dense.first * dense.second)));
  }
}

TEST_F(Gpus, WaitSeldomAndFormOnlyWhatIsKept) {
  const auto jet = fateman(6).first;
  const Prepared truncated(jet, jet, Truncation::degree(6));
  for (const Engine engine : kGpuEngines) {
    Watch watch;
    const Options options{.engine = engine, .threads = 1};
    EXPECT_TRUE(equal_numerators(run_product(truncated.product, Request(options, with_devices({watched(watch)}))),
                                 Access::terms(multiply(jet, jet, Truncation::degree(6)))));
    EXPECT_LE(watch.waits, 6);
    EXPECT_EQ(watch.entries, engine == Engine::gpu_sort ? truncated.product.matrix().count() : 0);
    EXPECT_EQ(watch.windows > 1, engine != Engine::gpu_sort);
  }
}

TEST_F(Gpus, AChainFormsOnlyWhatIsKept) {
  const auto jet = fateman(6).first;
  const Truncation truncation = Truncation::degree(6);
  const std::array<const Numerators*, 2> chain{&Access::terms(jet), nullptr};
  const PolynomialRing& ring = Access::context(jet);
  Watch watch;
  const auto result = gpu::multiply_chain({Engine::gpu_sort, watched(watch), 0, 1}, ring, Cutoff(ring, truncation),
                                          Access::terms(jet), chain, {});
  EXPECT_TRUE(result && equal_numerators(*result, Access::terms(pow(jet, 4, truncation))));
  EXPECT_EQ(watch.entries, 2 * Prepared(jet, jet, truncation).product.matrix().count());
}

TEST_F(Gpus, OneThatFailsItsSelfTestIsLeftAlone) {
  const auto [f, g] = pearce(10);
  const auto wide = f * pow(Integer(3), 300);
  const Prepared large(wide, g);
  Watch watch;
  gpu::Accelerator device = watched(watch, 10'000);
  device.trust = std::make_shared<gpu::Trust>();
  EXPECT_TRUE(is_right(run({.engine = Engine::gpu_tile}, with_devices({device}))));
  EXPECT_NE(device.trust->passed, 0);

  watch.miscounts = true;
  device.trust = std::make_shared<gpu::Trust>();
  const Platform platform = with_devices({device});
  const Options unasked{.threads = 2};
  EXPECT_EQ(choose_candidate(large.product, Request(unasked, platform))->plan.device, Device::cuda);
  EXPECT_ERROR(ResourceError, "self-test", run({.engine = Engine::gpu_tile}, platform));
  EXPECT_EQ(choose_candidate(large.product, Request(unasked, platform))->plan.device, Device::cpu);
  EXPECT_ERROR(ResourceError, "self-test", run({.gpu = Gpu::on}, platform));
}

TEST_F(Gpus, TheHostFinishesForALaneThatCannotStartOver) {
  Watch watch;
  watch.failing_launch = 3;
  const Options options{.engine = Engine::gpu_tile, .threads = 1};
  const auto streamed = chosen<IntervalCandidate>(prepared.product, Request(options, with_devices({watched(watch)})));
  streamed->plan.intervals = 6;
  streamed->offload.host_takes_over = true;
  EXPECT_TRUE(is_right(streamed->multiply(prepared.product, options)));
  EXPECT_EQ(watch.launches, 4);
}

TEST_F(Gpus, OneDeviceCanBeChosen) {
  std::array<Watch, 2> watches;
  EXPECT_TRUE(
      is_right(run({.gpu = Gpu::on, .gpu_device = 3}, with_devices({watched(watches[0]), watched(watches[1])}))));
  EXPECT_EQ(watches[0].launches, 0);
}

TEST(Fork, LeavesAChildNoGpu_cuda) {
  if (gpu_devices().empty()) GTEST_SKIP();
  const pid_t child = fork();
  if (child == 0) _exit(gpu_devices().empty() && machine().gpu_absence.find("forked") != std::string::npos ? 0 : 1);
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
}

TEST_F(Gpus, EveryFailedCallIsAnErrorOrIsOvercome) {
  for (const Engine engine : kGpuEngines) {
    const Options options{.engine = engine, .threads = 1};
    Watch whole;
    (void)run(options, with_devices({watched(whole)}));
    for (int call = 0; call < whole.allocations + whole.launches; ++call) {
      Watch watch;
      (call < whole.allocations ? watch.failing_allocation : watch.failing_launch) =
          call < whole.allocations ? call : call - whole.allocations;
      try {
        EXPECT_TRUE(is_right(run(options, with_devices({watched(watch)}))));
        EXPECT_LT(call, whole.allocations);
      } catch (const ResourceError& error) {
        EXPECT_PRED_FORMAT2(testing::IsSubstring, call < whole.allocations ? "GPU memory" : "launch", error.what());
      }
      EXPECT_EQ(watch.held, 0);
    }
  }
}

TEST_F(Gpus, SeveralDevicesAndTheHostShareOneQueue) {
  const auto [f, g] = pearce(7);
  const Prepared large(f, g);
  std::array<Watch, 2> watches;
  const Platform platform = with_devices({watched(watches[0]), watched(watches[1])});
  for (const Engine engine : kGpuEngines) {
    const auto shared = chosen<IntervalCandidate>(large.product, Request({.engine = engine}, platform));
    EXPECT_EQ(shared->offload.lanes, 4);
    shared->plan.intervals = 200;
    shared->offload.run_length = 3;
    shared->host = IntervalCandidate::Host{MergeChoice{Merge::heap}};
    EXPECT_TRUE(equal_numerators(shared->multiply(large.product, {}), Access::terms(f * g)));
  }
  EXPECT_GT(watches[0].launches, 0);
  EXPECT_GT(watches[1].launches, 0);
}

TEST_F(Gpus, ChainsAgreeWithTheReference) {
  for (u64 seed = 0; seed < scaled(80) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed);
    const Setting& setting = random.setting();
    const std::array parts{random.polynomial(12), random.polynomial(12), random.polynomial(12)};
    const Reference full = reference_product(setting, reference_product(setting, parts[0], parts[1]), parts[2]);
    const Truncation truncation = random.truncation(full);
    with_any_floats(setting, seed / 3, [&](const auto& ring) {
      const std::vector chain{from_reference(ring, parts[0]), from_reference(ring, parts[1]),
                              from_reference(ring, parts[2])};
      Plan ran;
      const auto result =
          product(chain, truncation, {.engine = kGpuEngines[seed % 3], .gpu = Gpu::emulate, .report = &ran});
      EXPECT_TRUE(to_reference(result) == reference_truncation(full, truncation));
      EXPECT_EQ(ran.device, Device::emulated);
    });
  }
}

TEST_F(Gpus, APartialProductStaysOnTheDevice) {
  const auto vanishing = factors.first.ring().parse("x^1000");
  const std::array<const Numerators*, 2> chain{&Access::terms(factors.second), &Access::terms(vanishing)};
  const PolynomialRing& ring = Access::context(expected);
  Watch watch;
  const auto result =
      gpu::multiply_chain({Engine::gpu_sort, watched(watch), 0, 1}, ring, Cutoff(ring, Truncation::degree(1000)),
                          Access::terms(factors.first), chain, {});
  EXPECT_EQ(result ? result->size() : 0, 1);
  EXPECT_LT(watch.copied, expected.size() * 16 / 2);  // only samples of the long partial product cross
}

TEST_F(Gpus, TheHostTakesOverFromADeviceThatNobodyInsistedOn) {
  const auto [f, g] = pearce(10);
  Watch watch;
  watch.failing_launch = 0;
  Plan ran;
  const Options options{.threads = 2, .report = &ran};
  Platform platform = with_devices({watched(watch, 10'000)});
  const auto wide = f * pow(Integer(3), 300);
  const Prepared large(wide, g);
  ASSERT_EQ(choose_candidate(large.product, Request(options, platform))->plan.device, Device::cuda);
  EXPECT_EQ(run_product(large.product, Request(options, platform)).size(), 2096600);
  EXPECT_EQ(ran.device, Device::cpu);
}

TEST_F(Gpus, TakeOnlyLargeBatchesOfPointsAndMayFailMidway) {
  const Ring<double> ring({"x", "y", "z"});
  const Map<double> map(3, ring.parse("exp(x + y + z)", Truncation::degree(30)));
  const CompiledMap<double> compiled(Access::context(ring), terms_of_all(map));
  const std::vector<double> points = scattered_points(size_t{3} * 20'000);
  std::vector<double> on_host(points.size());
  compiled.evaluate(points.data(), on_host.data(), points.size() / 3);

  Watch watch;
  watch.failing_launch = 2;
  const Platform platform = with_devices({watched(watch)});
  const Options options{.threads = 1, .gpu_memory = 256 << 10};
  std::vector<double> values = points;
  compiled.evaluate(points.data(), values.data(), 100, Request(options, platform));
  EXPECT_EQ(watch.launches, 0);
  values = points;
  compiled.evaluate(values.data(), values.data(), values.size() / 3, Request(options, platform));
  EXPECT_EQ(watch.launches, 3);
  EXPECT_TRUE(values == on_host);
}

}  // namespace
}  // namespace sumset::test
