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
