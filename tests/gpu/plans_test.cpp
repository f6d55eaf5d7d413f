#include <gtest/gtest.h>

#include "dispatch/planner.hpp"
#include "tests/support/devices.hpp"
#include "tests/support/prepared.hpp"

namespace sumset::test {
namespace {

class GpuPlans : public testing::Test {
 protected:
  template <class C>
  static Plan plan(const Polynomial<C>& f, const Options& options, const Platform& platform) {
    return choose_candidate(Prepared(f, f).product, TestCall(options, platform), true)->plan;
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
  EXPECT_EQ(plan(pearce(2).first, {.gpu = Gpu::on}, platform).engine, Engine::gpu_tile);  // for its few launches
}

TEST_F(GpuPlans, SmallWorkAndWeakDevicesStayOnTheHost) {
  const Platform untouchable{.cuda = []() -> gpu::Devices { throw std::logic_error("the driver was woken"); },
                             .cuda_started = [] { return false; },
                             .gpu_costs = [] { return GpuCosts{.start = 3e8}; }};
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
  const auto shared = chosen<IntervalCandidate>(Prepared(alike, alike).product, TestCall({.threads = 16}, platform));
  EXPECT_EQ(shared->plan.device, Device::cuda) << shared->plan;
  EXPECT_EQ(shared->offload.lanes, 4);
  EXPECT_EQ(shared->host.value().placement.threads(), 12) << shared->plan;
}

TEST_F(GpuPlans, CompilingForADeviceIsCharged) {
  watch.has_machine_code = false;
  EXPECT_EQ(plan(alike, {.threads = 2}, with_devices({watched(watch, 130)})).device, Device::cpu);
}

TEST_F(GpuPlans, ConstantsAreReadFromText) {
  const auto read = [](const std::string& text) {
    std::istringstream in(text);
    return read_gpu_costs(in, "costs.txt");
  };
  const GpuCosts costs = read("\xEF\xBB\xBF# measured\r\n\r\n tile_entry\t1e3 # slow\r\nstart 0");
  EXPECT_EQ(costs.tile_entry, 1000);
  EXPECT_EQ(costs.start, 0);
  EXPECT_EQ(costs.sort_pass, GpuCosts().sort_pass);
  EXPECT_NE(plan(alike, {.threads = 2}, with_devices({watched(watch, 130)}, costs)).engine, Engine::gpu_tile);
  EXPECT_ERROR(InputError, "costs.txt, line 2: 'tile' is none", read("call 1\ntile 2"));
  for (const char* line : {"call", "call -1", "call 0,5", "call 1 2", "call nan", "call 1e999"})
    EXPECT_ERROR(InputError, "one number", read(line));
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
