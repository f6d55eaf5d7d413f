#include <gtest/gtest.h>

#include "dispatch/run.hpp"
#include "gpu/engines.hpp"
#include "tests/support/prepared.hpp"

namespace sumset::test {
namespace {

using namespace detail;
using gpu::Memory;

constexpr std::array kGpuEngines{Engine::gpu_sort, Engine::gpu_tree};

/// What the streams of a watched device did, and which of their calls are to fail.
struct Watch {
  std::atomic<int> allocations = 0;
  std::atomic<int> launches = 0;
  std::atomic<int> held = 0;
  std::atomic<size_t> copied = 0;
  std::atomic<size_t> tree_blocks = 0;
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
  void wait() override { inner_->wait(); }
  void launch(const gpu::Launch& kernel) override {
    if (watch_.launches++ == watch_.failing_launch) throw gpu::DeviceError("CUDA failed to launch a kernel: injected");
    if (const auto* merge = std::get_if<gpu::MergeInterval>(&kernel)) watch_.tree_blocks += merge->count;
    inner_->launch(kernel);
  }
  u32* sort(u64* keys, u32* values, u32* spare, size_t count, unsigned bits, gpu::Arena& scratch) override {
    return inner_->sort(keys, values, spare, count, bits, scratch);
  }
  void scan(u64* values, size_t count, gpu::Arena& scratch) override { inner_->scan(values, count, scratch); }
  size_t select(const u8* flags, size_t count, u32* chosen, gpu::Arena& scratch) override {
    return inner_->select(flags, count, chosen, scratch);
  }
  size_t reduce_by_key(const gpu::Runs& runs, gpu::Arena& scratch) override {
    return inner_->reduce_by_key(runs, scratch);
  }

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
    tight.largest_allocation = 200'000;
    EXPECT_TRUE(is_right(run({.engine = engine}, with_devices({watched(roomy)}))));
    EXPECT_TRUE(is_right(run({.engine = engine}, with_devices({watched(tight)}))));
    EXPECT_GT(tight.launches, 2 * roomy.launches);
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

TEST_F(Gpus, AFullNodePoolSplitsTheInterval) {
  Watch watch;
  const Options options{.engine = Engine::gpu_tree};
  const Platform platform = with_devices({watched(watch)});
  const auto tree = choose_candidate(prepared.product, Request(options, platform));
  tree->plan.terms = 10;  // so all products seem to fit one block
  EXPECT_TRUE(is_right(tree->multiply(prepared.product, options)));
  EXPECT_GT(watch.tree_blocks, 3);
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
    shared->host = {{Merge::heap}};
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
    with_ring(setting, [&](const auto& ring) {
      const std::vector chain{from_reference(ring, parts[0]), from_reference(ring, parts[1]),
                              from_reference(ring, parts[2])};
      Plan ran;
      const auto result =
          product(chain, truncation, {.engine = kGpuEngines[seed % 2], .gpu = Gpu::emulate, .report = &ran});
      EXPECT_TRUE(to_reference(result) == reference_truncation(full, truncation));
      EXPECT_EQ(ran.device, Device::emulated);
    });
  }
}

TEST_F(Gpus, APartialProductStaysOnTheDevice) {
  const auto vanishing = factors.first.ring().parse("x^1000");
  const std::array chain{Access::terms(factors.first).flat(), Access::terms(factors.second).flat(),
                         Access::terms(vanishing).flat()};
  const PolynomialRing& ring = Access::context(expected);
  Watch watch;
  const auto result = gpu::multiply_chain({Engine::gpu_sort, watched(watch), 0, 1}, ring,
                                          Cutoff(ring, Truncation::degree(1000)), chain, {});
  EXPECT_EQ(result ? result->size() : 0, 1);
  // The long partial product is copied once, when its pieces are joined on the device. A trip to the host would be two
  // more.
  EXPECT_LT(watch.copied, expected.size() * 16 * 3 / 2);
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
  EXPECT_EQ(plan(unlike, {.threads = 2}, platform).engine, Engine::gpu_sort);
  EXPECT_EQ(plan(alike, {.threads = 2}, platform).engine, Engine::gpu_tree);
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
  const Platform platform = with_devices({watched(watch, 60), watched(watch, 60)});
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
