#include "gpu/pipeline/pipeline.hpp"
#include "tests/support/gpu_products.hpp"

// How windows are sized and launched, alone and in chains.
namespace sumset::test {
namespace {

class GpuBatches : public EmulatedGpu {
 protected:
  static constexpr gpu::Emulation kInterleaved{.block_threads = 1, .interleaved_blocks = 24};
  const Options tile{.engine = Engine::gpu_tile, .threads = 1};
};

TEST_F(GpuBatches, LittleMemoryMeansMoreOfThem) {
  const GpuCase small(pearce(4));
  for (const Engine engine : kGpuEngines) {
    check_random_products({"little", {.engine = engine, .threads = 1, .gpu = Gpu::emulate, .gpu_memory = 1 << 20}}, 12,
                          130);
    Watch roomy;
    Watch tight;
    tight.largest_allocation = engine == Engine::gpu_tile ? 20'000 : engine == Engine::gpu_sort ? 60'000 : 400'000;
    EXPECT_TRUE(small.comes_right({.engine = engine}, with_devices({watched(roomy)})));
    EXPECT_TRUE(small.comes_right({.engine = engine}, with_devices({watched(tight)})));
    EXPECT_GT(tight.launches, roomy.launches);
    EXPECT_ERROR(ResourceError, "GPU memory",
                 multiply(small.f, small.g, {.engine = engine, .gpu = Gpu::emulate, .gpu_memory = 5000}));
  }
}

TEST_F(GpuBatches, TermsWaitOnTheHostIfTheDeviceCannotHoldThem) {
  const GpuCase large(pearce(6));
  ASSERT_GT(large.expected.size() * 16, 1 << 20);
  for (const Engine engine : kGpuEngines) {
    Watch watch;
    watch.emulation = kInterleaved;
    EXPECT_TRUE(
        large.comes_right({.engine = engine, .threads = 1, .gpu_memory = 1 << 19}, with_devices({watched(watch)})));
  }
}

TEST_F(GpuBatches, BlocksHaveAsManyThreadsAsOnADevice) {
  const Platform platform{.emulated = [] { return gpu::emulated_devices({.block_threads = 0}); }};
  for (const Engine engine : kGpuEngines) {
    for (const auto& factors : {pearce(4), fateman(3)})
      EXPECT_TRUE(GpuCase(factors).comes_right({.engine = engine, .gpu = Gpu::emulate}, platform));
  }
}

TEST_F(GpuBatches, InterleavedBlocksFinishOutOfOrder) {
  Watch watch;
  watch.emulation = kInterleaved;
  bool in_order = true;
  watch.after_windows = [&](gpu::WindowPlan& plan, size_t) {
    in_order = std::is_sorted(plan.chunks, plan.chunks + plan.tally->chunks,
                              [](const gpu::Chunk& a, const gpu::Chunk& b) { return a.window < b.window; });
  };
  EXPECT_TRUE(GpuCase(pearce(6)).comes_right(tile, with_devices({watched(watch)})));
  EXPECT_FALSE(in_order);
}

TEST_F(GpuBatches, FinishedWindowsAreKeptWhenTheOutputIsFull) {
  const GpuCase large(pearce(6));
  Watch watch;
  watch.emulation = kInterleaved;
  size_t finished = 0;
  watch.before_windows = [&](gpu::WindowPlan& plan, size_t launch) {
    if (launch == 0) plan.term_capacity = large.expected.size() / 3;
  };
  watch.after_windows = [&](gpu::WindowPlan& plan, size_t launch) {
    if (launch == 0) finished = std::count(plan.finished, plan.finished + plan.count, 1);
  };
  Plan ran;
  Options options = tile;
  options.report = &ran;
  EXPECT_TRUE(large.comes_right(options, with_devices({watched(watch, 8)})));
  ASSERT_EQ(watch.batches.size(), 2);
  EXPECT_GT(finished, 0);
  EXPECT_EQ(watch.batches[1], watch.batches[0] - finished);
  EXPECT_EQ(ran.gpu.repeated_windows, watch.batches[1]);
}

TEST_F(GpuBatches, TheOutputGrowsAfterAGuessThatWasFarTooLow) {
  const GpuCase large(pearce(7));
  for (const Engine engine : {Engine::gpu_tile, Engine::gpu_tree}) {
    Watch watch;
    watch.emulation = kInterleaved;
    const Options options{.engine = engine, .threads = 1};
    const auto candidate = large.plan(options, with_devices({watched(watch, 8)}));
    candidate->offload.terms = large.expected.size() / 100;
    EXPECT_TRUE(large.is_right(candidate->multiply(large.prepared.product, Execution(options))));
    EXPECT_LE(watch.batches.size(), 6);
  }
}

TEST_F(GpuBatches, TheyGrowBack) {
  Watch watch;
  constexpr size_t kFruitless = 6;
  watch.before_windows = [](gpu::WindowPlan& plan, size_t launch) {
    if (launch < kFruitless) plan.term_capacity = 0;
  };
  EXPECT_TRUE(GpuCase(pearce(6)).comes_right(tile, with_devices({watched(watch, 8)})));
  const std::vector<size_t>& sizes = watch.batches;
  ASSERT_GT(sizes.size(), kFruitless + 3);
  EXPECT_LE(sizes[kFruitless], sizes[0] >> kFruitless);
  EXPECT_EQ(sizes[kFruitless + 3], 8 * sizes[kFruitless]);
}

TEST_F(GpuBatches, EachLaunchFillsADeviceWithWindowsOfSomeSize) {
  Watch watch;
  const Platform platform = with_devices({watched(watch, 132)});
  const auto f = pow(scattered(6, 5, 6, 1), 24);
  for (const auto& [rows, columns] : {fateman(20), pearce(12), {f.ring().parse("1+x1+x2+x3+x4+x5"), f}}) {
    const Prepared both(rows, columns);
    const auto plan = chosen<IntervalCandidate>(both.product, TestCall({.threads = 16, .gpu = Gpu::on}, platform));
    const auto shape = gpu::shape_of(both.product, plan->box, static_cast<double>(plan->plan.terms));
    const size_t windows = gpu::count_windows(Merge::tile, shape, shape.rows.terms, 132, 0);
    EXPECT_GE(windows / plan->plan.intervals, std::min(windows, gpu::filling_windows(132)));
    EXPECT_GE(shape.entries / static_cast<double>(windows), 700);
  }
}

TEST_F(GpuBatches, TheHostWaitsSeldomAndOnlyWhatIsKeptIsFormed) {
  const auto jet = fateman(8).first;
  const Prepared truncated(jet, jet, Truncation::degree(8));
  for (const Engine engine : kGpuEngines) {
    Watch watch;
    const Options options{.engine = engine, .threads = 1};
    EXPECT_TRUE(equal_numerators(run_product(truncated.product, TestCall(options, with_devices({watched(watch)}))),
                                 Access::terms(multiply(jet, jet, Truncation::degree(8)))));
    EXPECT_LE(watch.waits, 6);
    EXPECT_EQ(watch.entries, engine == Engine::gpu_sort ? truncated.product.matrix().count() : 0);
    EXPECT_EQ(watch.windows() > 1, engine != Engine::gpu_sort);
  }
}

TEST_F(GpuBatches, RunsAreToldApartByAnEquivalence) {
  constexpr std::array<gpu::RunKey, 3> kKeys{{{0, 0}, {1, 0}, {2, 1}}};
  for (const gpu::RunKey a : kKeys) {
    for (const gpu::RunKey b : kKeys) EXPECT_EQ(a == b, a.run == b.run);
  }
}

using GpuChains = GpuBatches;

TEST_F(GpuChains, AgreeWithTheReference) {
  for (u64 seed = 0; seed < scaled(80) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed);
    const Setting& setting = random.setting();
    // One in eight has a partial product so long that only samples of it come to the host.
    const size_t terms = seed % 8 == 0 ? 60 : 12;
    const std::array parts{random.polynomial(terms), random.polynomial(terms), random.polynomial(6)};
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
      EXPECT_EQ(ran.engine, kGpuEngines[seed % 3]);
    });
  }
}

TEST_F(GpuChains, SampleTheirSizesAndSoTakeOneLaunchAStep) {
  const auto [f, g] = pearce(5);
  const auto h = f.ring().parse("1 + x + u");
  const auto expected = f * g * h * h;
  Watch watch;
  watch.emulation = kInterleaved;
  Plan ran;
  const Numerators result = chain_on<Integer>(with_devices({watched(watch, 8)}),
                                              {.threads = 1, .gpu = Gpu::on, .report = &ran}, f, {g, h, h});
  EXPECT_TRUE(equal_numerators(result, Access::terms(expected)));
  EXPECT_EQ(watch.batches.size(), 3);
  EXPECT_NEAR(static_cast<double>(ran.terms) / static_cast<double>(expected.size()), 1, 0.2);
}

TEST_F(GpuChains, MeasureTheirCoefficients) {
  const Ring<Integer> ring({"x"});
  // The partial products cancel to 1 - x^(2^k), which a bound that is only multiplied up would not see.
  const auto first = ring.parse("2^20 * (1 - x)");
  std::vector<std::optional<Polynomial<Integer>>> factors;
  factors.reserve(30);
  for (int k = 0; k < 30; ++k) factors.emplace_back(1 + pow(ring.variable(0), i64{1} << k));
  Watch watch;
  const Numerators result = chain_on(with_devices({watched(watch)}), tile, first, factors);
  EXPECT_TRUE(equal_numerators(result, Access::terms(ring.parse("2^20 * (1 - x^(2^30))"))));
  EXPECT_EQ(result.coefficients.limbs, 1);
}

TEST_F(GpuChains, FormOnlyWhatIsKept) {
  const auto jet = fateman(6).first;
  const Truncation truncation = Truncation::degree(6);
  Watch watch;
  const Numerators result = chain_on<Integer>(with_devices({watched(watch)}), {.engine = Engine::gpu_sort}, jet,
                                              {jet, std::nullopt}, truncation);
  EXPECT_TRUE(equal_numerators(result, Access::terms(pow(jet, 4, truncation))));
  EXPECT_EQ(watch.entries, 2 * Prepared(jet, jet, truncation).product.matrix().count());
}

TEST_F(GpuChains, KeepAPartialProductOnTheDevice) {
  const GpuCase small(pearce(4));
  Watch watch;
  const Numerators result = chain_on<Integer>(with_devices({watched(watch)}), {.engine = Engine::gpu_sort}, small.f,
                                              {small.g, small.f.ring().parse("x^1000")}, Truncation::degree(1000));
  EXPECT_EQ(result.size(), 1);
  EXPECT_LT(watch.copied, small.expected.size() * 16 / 2);  // only samples of the long partial product cross
}

}  // namespace
}  // namespace sumset::test
