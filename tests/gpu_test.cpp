#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include "dispatch/run.hpp"
#include "gpu/engines.hpp"
#include "series/maps/compiled_map.hpp"
#include "tests/support/prepared.hpp"

namespace sumset::test {
namespace {

using namespace detail;
using gpu::Memory;

/// What the streams of a watched device did, and which of their calls are to fail.
struct Watch {
  std::atomic<int> allocations = 0;
  std::atomic<int> launches = 0;
  std::atomic<int> held = 0;
  std::atomic<size_t> copied = 0;
  std::atomic<int> waits = 0;
  std::atomic<size_t> windows = 0;
  std::atomic<size_t> entries = 0;  // that `gpu-sort` has formed
  bool miscounts = false;
  int failing_allocation = -1;
  int failing_launch = -1;
  size_t largest_allocation = ~size_t{0};
};

class WatchedStream final : public gpu::Stream {
 public:
  explicit WatchedStream(Watch& watch) : watch_(watch), inner_(gpu::emulated_devices(2).found[0].open()) {}

  size_t free_memory() override { return inner_->free_memory(); }
  void* allocate(Memory kind, size_t bytes) override {
    if (watch_.allocations++ == watch_.failing_allocation || bytes > watch_.largest_allocation)
      throw gpu::DeviceFull(bytes);
    ++watch_.held;
    return inner_->allocate(kind, bytes);
  }
  void release(Memory kind, void* memory) noexcept override {
    --watch_.held;
    inner_->release(kind, memory);
  }
  void copy(void* to, const void* from, size_t bytes) override {
    watch_.copied += bytes;
    inner_->copy(to, from, bytes);
  }
  void wait() override {
    ++watch_.waits;
    inner_->wait();
  }
  void launch(const gpu::Launch& kernel) override {
    if (watch_.launches++ == watch_.failing_launch) throw gpu::DeviceError("CUDA failed to launch a kernel: injected");
    if (const auto* products = std::get_if<gpu::TermProducts>(&kernel)) watch_.entries += products->count;
    if (const auto* merge = std::get_if<gpu::MergeWindows<true>>(&kernel)) watch_.windows += merge->count;
    if (const auto* merge = std::get_if<gpu::MergeWindows<false>>(&kernel)) {
      watch_.windows += merge->count;
      auto changed = *merge;
      changed.operands.rows.size -= watch_.miscounts;

      return inner_->launch(changed);
    }
    inner_->launch(kernel);
  }
  u32* sort(u64* keys, u32* values, u32* spare, size_t count, unsigned bits, gpu::Arena& scratch) override {
    return inner_->sort(keys, values, spare, count, bits, scratch);
  }
  void scan(u64* values, size_t count, gpu::Arena& scratch) override { inner_->scan(values, count, scratch); }
  void select(const u8* flags, size_t count, u32* chosen, u32* chosen_count, gpu::Arena& scratch) override {
    inner_->select(flags, count, chosen, chosen_count, scratch);
  }
  void reduce_by_key(const gpu::Runs& runs, gpu::Arena& scratch) override { inner_->reduce_by_key(runs, scratch); }

 private:
  Watch& watch_;
  std::unique_ptr<gpu::Stream> inner_;
};

gpu::Accelerator watched(Watch& watch, unsigned multiprocessors = 2, size_t memory = size_t{16} << 30) {
  return {{"described", memory, multiprocessors}, [&] { return std::make_unique<WatchedStream>(watch); }};
}

/// A machine with these as its CUDA devices.
Platform with_devices(const std::vector<gpu::Accelerator>& devices, bool started = true) {
  return {.cuda = [=] { return gpu::Devices{devices, "none is described"}; }, .cuda_started = [=] { return started; }};
}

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

/// Each engine, on the emulation and on a device.
class GpuKernels : public testing::TestWithParam<Variant> {
 protected:
  void SetUp() override {
    if (const std::string why = absence(GetParam().options); !why.empty()) GTEST_SKIP() << why;
  }

  /// With a planner that expects this many terms.
  static void expect_right(const Polynomial<Integer>& f, const Polynomial<Integer>& g, u64 terms) {
    const Prepared both(f, g);
    const auto candidate = chosen<IntervalCandidate>(both.product, Request(GetParam().options));
    candidate->offload.terms = terms;
    EXPECT_TRUE(equal_numerators(candidate->multiply(both.product, GetParam().options),
                                 Access::terms(multiply(f, g, {.gpu = Gpu::off}))));
  }
};

TEST_P(GpuKernels, SplitWindowsThatOverflow) {
  expect_right(scattered(150, 3, 200, 1), scattered(200, 3, 200, 2), 10);
  expect_right(scattered(60, 12, 500, 1), scattered(150, 12, 500, 2), 10);  // far keys
  const auto wide = scattered(25, 3, 40, 1) * pow(Integer(3), 4000);        // sums outside shared memory
  expect_right(wide, scattered(40, 3, 40, 2), 10);
}

TEST_P(GpuKernels, SplitStripsThatAreTooLong) {
  const auto many = scattered(120'000, 3, 200, 1);
  const Options& options = GetParam().options;
  const Truncation ideal = Truncation::ideal({{3, 0, 0}});
  const auto few = many.ring().variable(1) + 1;
  if (options.gpu == Gpu::emulate) expect_right(few, many, 10);
  EXPECT_EQ(product<Integer>({truncate(many, ideal), few, few}, ideal, options), truncate(many * few * few, ideal));
}

TEST_P(GpuKernels, KeepChainsAndPowers) {
  const auto f = fateman(2).first;
  Plan ran;
  Options options = GetParam().options;
  options.report = &ran;
  const Truncation truncation = Truncation::degree(9).with_ideal({{2, 1, 0, 0}, {0, 0, 4, 0}}).with_group({1, 3}, 5);
  EXPECT_EQ(pow(f, 5, truncation, options), truncate(pow(f, 5), truncation));
  EXPECT_EQ(ran.engine, options.engine);
  const auto jet = fateman(6).first;
  EXPECT_EQ(pow(jet, 3, Truncation::degree(6), options), truncate(pow(jet, 3), Truncation::degree(6)));
  const Truncation high = Truncation::degree(100, {17, 18, 19, 20});  // several degrees share a layer
  EXPECT_EQ(pow(jet, 3, high, options), truncate(pow(jet, 3), high));
  const auto line = Ring<Rational>({"x"}).parse("x/2 - 3");
  EXPECT_EQ(pow(line, 37, options), pow(line, 37));
}

TEST_P(GpuKernels, AddDoublesWithinTheirErrorBound) {
  const Ring<double> reals({"x"});
  const Ring<Rational> exact({"x"});
  const auto f = reals.parse("(0.3 - 1.7*x + 1e-9*x^2)^20 + 1e-160*x^70 + 3e-162*x^71");
  const auto g = reals.parse("(1.1 + 0.9*x)^25 + 1e-160*x^80 + 7e-161*x^81");
  const auto absolute = [&](const Polynomial<double>& h) {
    std::vector<Term<double>> terms;
    for (const auto& term : h) terms.push_back({std::abs(term.coefficient()), term.exponents()});
    return reals.from_terms(terms);
  };
  const auto found = multiply(f, g, GetParam().options);
  const auto bound = absolute(f) * absolute(g);
  for (const auto& term : exact.convert(found) - exact.convert(f) * exact.convert(g))
    EXPECT_LE(std::abs(term.coefficient().to_double()), 1e-14 * bound.coefficient(term.exponents()) + 1e-323);
  if (GetParam().options.engine != Engine::gpu_sort) {
    EXPECT_EQ(multiply(g, f, GetParam().options), found);
  }
  EXPECT_ERROR(ResourceError, "range of doubles", multiply(f * 1e200, g * 1e200, GetParam().options));
}

std::vector<Variant> gpu_variants() {
  std::vector<Variant> variants = all_variants();
  std::erase_if(variants, [](const Variant& variant) { return !is_gpu_engine(variant.options.engine); });
  return variants;
}
/// Seven components, which take two lists of steps.
Map<double> tracking_map() {
  const Ring<double> ring({"a", "b", "c", "d", "e", "f", "g"});
  Map<double> map;
  for (const std::string& name : ring.variables())
    map.push_back(ring.parse("sin(" + name + " + b/3)/(2 - g) + a^9", Truncation::degree(9)));
  return map;
}

std::vector<double> scattered_points(size_t coordinates) {
  std::vector<double> points(coordinates);
  for (size_t k = 0; k < coordinates; ++k) points[k] = static_cast<double>(scramble(k) % 1000) / 999;
  return points;
}

TEST_P(GpuKernels, EvaluateMapsAsTheHostDoes) {
  const Evaluator turn(tracking_map());
  std::vector<double> points = scattered_points(size_t{7} * 300);
  points[16] = 1e200;
  std::vector<double> expected(points.size());
  turn(points, expected, {.gpu = Gpu::off});
  Plan ran;
  Options options = GetParam().options;
  options.gpu_memory = 64 << 10;
  options.report = &ran;
  turn(points, points, options);
  EXPECT_NE(ran.device, Device::cpu);
  for (size_t k = 0; k < points.size(); ++k)
    ASSERT_TRUE(points[k] == expected[k] || (k == 16 && std::isnan(points[k]))) << k;
}

INSTANTIATE_TEST_SUITE_P(All, GpuKernels, testing::ValuesIn(gpu_variants()), testing::PrintToStringParamName());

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

class GpuPlans : public testing::Test {
 protected:
  template <class C>
  static Plan plan(const Polynomial<C>& f, const Options& options, const Platform& platform) {
    return choose_candidate(Prepared(f, f).product, Request(options, platform), true)->plan;
  }

  Watch watch;
  const Polynomial<Integer> unlike = scattered(6000, 8, 60, 1);
  const Polynomial<Integer> alike = pow(scattered(7, 6, 40, 2), 13);
};

TEST_F(GpuPlans, SparsityChoosesTheEngine) {
  const Platform platform = with_devices({watched(watch, 130)});
  // With so many rows and no like terms, a window has far fewer entries than rows.
  EXPECT_EQ(plan(scattered(200'000, 8, 60, 1), {.threads = 64, .gpu = Gpu::on}, platform).engine, Engine::gpu_sort);
  EXPECT_EQ(plan(alike, {.threads = 2}, platform).engine, Engine::gpu_tile);
  EXPECT_EQ(plan(alike, {.threads = 2}, platform).device, Device::cuda);
}

TEST_F(GpuPlans, SmallWorkAndWeakDevicesStayOnTheHost) {
  const Platform untouchable{.cuda = []() -> gpu::Devices { throw std::logic_error("the driver was woken"); },
                             .cuda_started = [] { return false; }};
  EXPECT_EQ(plan(pearce(8).first, {}, untouchable).device, Device::cpu);
  EXPECT_EQ(plan(unlike, {.gpu = Gpu::off}, untouchable).device, Device::cpu);
  EXPECT_EQ(plan(unlike, {.threads = 2}, with_devices({watched(watch, 1)})).device, Device::cpu);
  EXPECT_EQ(plan(unlike, {.threads = 2}, with_devices({watched(watch, 130, 1 << 20)})).device, Device::cpu);
  EXPECT_EQ(plan(unlike, {.threads = 2}, with_devices({})).device, Device::cpu);
  EXPECT_EQ(
      plan(Ring<double>(unlike.ring().variables()).convert(unlike), {.threads = 2}, with_devices({watched(watch, 130)}))
          .device,
      Device::cpu);
}

TEST_F(GpuPlans, EvenlyMatchedSidesShareTheWork) {
  const Platform platform = with_devices({watched(watch, 12), watched(watch, 12)});
  const auto shared = chosen<IntervalCandidate>(Prepared(alike, alike).product, Request({.threads = 16}, platform));
  EXPECT_EQ(shared->plan.device, Device::cuda) << shared->plan;
  EXPECT_EQ(shared->offload.lanes, 4);
  EXPECT_EQ(shared->host.value().placement.threads(), 12) << shared->plan;
}

TEST_F(GpuPlans, InsistingSaysWhyNot) {
  EXPECT_ERROR(ResourceError, "none is described", plan(unlike, {.gpu = Gpu::on}, with_devices({})));
  EXPECT_ERROR(InputError, "switched off",
               plan(unlike, {.engine = Engine::gpu_sort, .gpu = Gpu::off}, with_devices({})));
  EXPECT_ERROR(InputError, "runs on the CPU",
               plan(unlike, {.engine = Engine::heap, .gpu = Gpu::on}, with_devices({watched(watch)})));
  EXPECT_EQ(plan(pearce(1).first, {.gpu = Gpu::on}, with_devices({watched(watch)})).device, Device::cuda);
}

}  // namespace
}  // namespace sumset::test
