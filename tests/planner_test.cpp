#include <gtest/gtest.h>

#include "tests/support/products.hpp"

namespace sumset::test {
namespace {

TEST(Planner, TilesStructuredInputAndSortsScatteredInput) {
  const auto [f, g] = pearce(10);
  const Plan structured = plan_multiply(f, g, {.gpu = Gpu::off});
  EXPECT_EQ(structured.merge, Merge::tile);
  EXPECT_GT(structured.terms, 2096600 / 2);
  EXPECT_LT(structured.terms, 2096600 * 2);
  EXPECT_FALSE(structured.reasons.empty());
  EXPECT_EQ(plan_multiply(scattered(1500, 8, 60, 1), scattered(1500, 8, 60, 2), {.gpu = Gpu::off}).merge, Merge::sort);
}

TEST(Planner, UsesThreadsOnlyWhereTheyPay) {
  const auto small = pearce(2);
  const auto large = pearce(10);
  EXPECT_EQ(plan_multiply(small.first, small.second, {.threads = 8}).threads, 1);
  EXPECT_EQ(plan_multiply(small.first, small.second, {.engine = Engine::trip, .threads = 8}).threads, 8);
  const Plan plan = plan_multiply(large.first, large.second, {.threads = 8, .gpu = Gpu::off});
  EXPECT_EQ(plan.threads, 8);
  EXPECT_GE(plan.intervals, 32);
}

TEST(Planner, ThePlanIsWhatRuns) {
  const auto [f, g] = pearce(6);
  Plan ran;
  (void)multiply(f, g, {.report = &ran});
  const Plan planned = plan_multiply(f, g);
  EXPECT_EQ(std::tie(ran.engine, ran.merge, ran.threads, ran.intervals),
            std::tie(planned.engine, planned.merge, planned.threads, planned.intervals));
}

TEST(Planner, RefusesOptionsThatContradict) {
  const auto f = pearce(1).first;
  EXPECT_ERROR(InputError, "belongs to the engine 'trip'",
               multiply(f, f, {.engine = Engine::heap, .merge = Merge::tile}));
  EXPECT_ERROR(ResourceError, "threads", multiply(f, f, {.threads = 100'000}));
}

TEST(Planner, ATruncationBoundsTheEstimate) {
  const auto f = Ring<Modular>({"a", "b", "c", "d", "e", "f"}, Modulus{998244353}).parse("(1+a+b+c+d+e+f)^12");
  EXPECT_LE(plan_multiply(f, f + 1, Truncation::degree(12)).terms, f.size());
}

}  // namespace
}  // namespace sumset::test
