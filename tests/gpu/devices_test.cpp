#include "dispatch/models/gpu_model.hpp"
#include "series/maps/many_points.hpp"
#include "tests/support/gpu_products.hpp"

// What lasts from call to call on a device, and what happens when one fails.
namespace sumset::test {
namespace {

class Gpus : public EmulatedGpu {
 protected:
  const GpuCase small{pearce(4)};
};

TEST_F(Gpus, AWarmCallOpensAndPinsNothing) {
  for (const Engine engine : kGpuEngines) {
    Watch watch;
    const Platform platform = with_devices({watched(watch)});
    const Options options{.engine = engine, .threads = 1};
    for (int call = 0; call < 3; ++call) EXPECT_TRUE(small.comes_right(options, platform));
    (void)chain_on<Integer>(platform, options, small.f, {small.g, small.f.ring().variable(0) + 1});
    EXPECT_EQ(watch.streams, 1);
    EXPECT_EQ(watch.pinnings, 1);
    EXPECT_EQ(watch.held, 0);
    EXPECT_EQ(watch.trims, 0);
  }
}

TEST_F(Gpus, ASmallProductTakesFiveCopies) {
  Watch watch;
  EXPECT_TRUE(small.comes_right({.engine = Engine::gpu_tile, .threads = 1}, with_devices({watched(watch)})));
  // The factors with all tables, and the windows; then the list of chunks, the keys and the coefficients.
  EXPECT_EQ(watch.copies, 5);
  EXPECT_EQ(watch.launches, 2);
}

TEST_F(Gpus, TransfersGoRoundTheRingOnAllThreads) {
  const GpuCase lopsided({pearce(1).first, small.expected});
  for (const Engine engine : kGpuEngines) {
    Watch watch;
    watch.buffer_bytes = 1000;  // which cuts terms in two
    Plan ran;
    EXPECT_TRUE(lopsided.comes_right({.engine = engine, .threads = 5, .report = &ran}, with_devices({watched(watch)})));
    EXPECT_EQ(ran.threads, 5);
    EXPECT_LE(watch.streams, 2);
    EXPECT_LE(watch.pinnings, 2 * gpu::Channel::kBuffers);
  }
}

TEST_F(Gpus, MemoryGoesBackOnRequestAndUnderPressure) {
  Watch watch;
  const gpu::Accelerator device = watched(watch);
  const Options options{.engine = Engine::gpu_tile, .threads = 1};
  EXPECT_TRUE(small.comes_right(options, with_devices({device})));
  EXPECT_EQ(watch.held_pinned, 1);
  device->release_memory();
  EXPECT_EQ(watch.held_pinned, 0);
  EXPECT_EQ(watch.trims, 1);

  watch.taken_by_others = size_t{220} << 20;
  EXPECT_TRUE(small.comes_right(options, with_devices({device})));
  EXPECT_EQ(watch.trims, 2);
}

TEST_F(Gpus, CallersShareAContext) {
  Watch watch;
  watch.needs_self_test = true;
  const gpu::Accelerator device = watched(watch);
  std::atomic<int> right = 0;
  {
    std::vector<std::jthread> callers;
    callers.reserve(4);
    for (int caller = 0; caller < 4; ++caller) {
      callers.emplace_back([&] {
        for (int call = 0; call < 3; ++call) {
          right += small.comes_right({.engine = kGpuEngines[call]}, with_devices({device}));
          device->release_memory();
        }
      });
    }
  }
  EXPECT_EQ(right, 12);
  EXPECT_EQ(watch.held + watch.held_pinned, 0);
}

TEST_F(Gpus, TheReportHasEachPhase) {
  Watch watch;
  Plan ran;
  const GpuCase larger(pearce(5));
  EXPECT_TRUE(larger.comes_right({.threads = 1, .report = &ran}, with_ideal_device(watched(watch))));
  for (const auto& [name, phase] : kGpuPhases) EXPECT_GT(ran.gpu.*phase, 0) << name;
  EXPECT_EQ(ran.gpu.launches, watch.launches);
  EXPECT_TRUE(larger.comes_right({.gpu = Gpu::off, .report = &ran}, {}));
  EXPECT_EQ(ran.gpu.launches, 0);
}

TEST_F(Gpus, OneThatFailsIsLeftAloneAndTheReasonIsKept) {
  const GpuCase larger(pearce(5));
  for (const bool in_self_test : {true, false}) {
    Watch watch;
    watch.needs_self_test = true;
    if (in_self_test) watch.before_windows = [](gpu::WindowPlan& plan, size_t) { --plan.operands.rows.size; };
    if (!in_self_test) watch.failing_launch = 3;
    const char* const cause = in_self_test ? "self-test" : "injected";
    const gpu::Accelerator device = watched(watch);
    const Platform platform = with_ideal_device(device);
    Plan ran;
    const Options unasked{.threads = 2, .report = &ran};
    ASSERT_EQ(larger.plan(unasked, platform)->plan.device, Device::cuda);
    EXPECT_TRUE(larger.comes_right(unasked, platform));
    EXPECT_EQ(ran.device, Device::cpu);
    EXPECT_PRED_FORMAT2(testing::IsSubstring, cause, ran.reasons.at(0));
    EXPECT_PRED_FORMAT2(testing::IsSubstring, cause, device->failure());
    EXPECT_PRED_FORMAT2(testing::IsSubstring, cause, describe_failed_gpus(TestCall(unasked, platform)).at(0));
    EXPECT_EQ(watch.held + watch.held_pinned, 0);

    const int calls = watch.launches + watch.streams;
    EXPECT_TRUE(larger.comes_right(unasked, platform));
    EXPECT_ERROR(ResourceError, cause, larger.comes_right({.gpu = Gpu::on}, platform));
    EXPECT_EQ(watch.launches + watch.streams, calls);

    Watch other;
    EXPECT_TRUE(larger.comes_right({.gpu = Gpu::on}, with_devices({device, watched(other)})));
  }
}

TEST_F(Gpus, EveryFailedCallIsAnErrorOrIsOvercome) {
  for (const Engine engine : kGpuEngines) {
    const Options options{.engine = engine, .threads = 1};
    Watch whole;
    (void)small.comes_right(options, with_devices({watched(whole)}));
    for (int call = 0; call < whole.allocations + whole.launches; ++call) {
      const bool is_full = call < whole.allocations;
      Watch watch;
      (is_full ? watch.failing_allocation : watch.failing_launch) = is_full ? call : call - whole.allocations;
      const gpu::Accelerator device = watched(watch);
      try {
        EXPECT_TRUE(small.comes_right(options, with_devices({device})));
        EXPECT_TRUE(is_full);
      } catch (const ResourceError& error) {
        EXPECT_PRED_FORMAT2(testing::IsSubstring, is_full ? "GPU memory" : "launch", error.what());
      }
      EXPECT_EQ(watch.held, 0);
      EXPECT_EQ(device->failure().empty(), is_full);  // a lack of memory passes
    }
  }
}

TEST_F(Gpus, TheHostFinishesForALaneThatCannotStartOver) {
  Watch watch;
  watch.failing_launch = 3;
  Plan ran;
  const Options options{.engine = Engine::gpu_tile, .threads = 1, .report = &ran};
  const auto streamed = small.plan(options, with_devices({watched(watch)}));
  streamed->plan.intervals = 6;
  EXPECT_TRUE(small.streams_right(*streamed, TestCall({.threads = 1, .report = &ran})));
  EXPECT_EQ(watch.launches, 4);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "injected", ran.reasons.back());
}

TEST_F(Gpus, OnlyThoseThatAreUsedAreStarted) {
  std::array<Watch, 2> watches;
  const Platform platform = with_devices({watched(watches[0], 100), watched(watches[1], 100)});
  EXPECT_TRUE(small.comes_right({.gpu = Gpu::on, .gpu_device = 3}, platform));
  // One launch is all that this product fills, and it goes to the device that has been started.
  EXPECT_TRUE(small.comes_right({.gpu = Gpu::on}, platform));
  EXPECT_EQ(watches[0].streams, 0);
}

TEST_F(Gpus, SeveralDevicesAndTheHostShareOneQueue) {
  const GpuCase large(pearce(7));
  std::array<Watch, 2> watches;
  const Platform platform = with_devices({watched(watches[0]), watched(watches[1])});
  for (const Engine engine : kGpuEngines) {
    const auto shared = large.plan({.engine = engine}, platform);
    EXPECT_EQ(shared->offload.lanes, 4);
    shared->plan.intervals = 200;
    shared->offload.run_length = 3;
    shared->offload.is_checked = true;
    shared->host = IntervalCandidate::Host{MergeChoice{Merge::heap}};
    EXPECT_TRUE(large.is_right(shared->multiply(large.prepared.product, TestCall({}))));
  }
  EXPECT_GT(watches[0].launches, 0);
  EXPECT_GT(watches[1].launches, 0);
}

TEST_F(Gpus, TakeOnlyLargeBatchesOfPointsAndMayFailMidway) {
  const Ring<double> ring({"x", "y", "z"});
  const Map<double> map(3, ring.parse("exp(x + y + z)", Truncation::degree(30)));
  const CompiledMap<double> compiled(Access::context(ring), terms_of_all(Access::context(ring), map));
  const std::vector<double> points = scattered_points(size_t{3} * 20'000);
  std::vector<double> on_host(points.size());
  compiled.evaluate(points.data(), on_host.data(), points.size() / 3);

  Watch watch;
  watch.failing_launch = 2;
  const Platform platform = with_devices({watched(watch, 100)});
  const Options options{.threads = 1, .gpu_memory = 512 << 10};
  std::vector<double> values = points;
  evaluate_many(compiled, points.data(), values.data(), 10, TestCall(options, platform));
  EXPECT_EQ(watch.launches, 0);
  for (int call = 0; call < 2; ++call) {
    values = points;
    evaluate_many(compiled, values.data(), values.data(), values.size() / 3, TestCall(options, platform));
    EXPECT_EQ(watch.launches, 3);
    EXPECT_TRUE(values == on_host);
  }
}

}  // namespace
}  // namespace sumset::test
