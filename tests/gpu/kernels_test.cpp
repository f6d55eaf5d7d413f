#include <gtest/gtest.h>

#include "dispatch/run.hpp"
#include "tests/support/devices.hpp"
#include "tests/support/prepared.hpp"

namespace sumset::test {
namespace {

/// Each engine, on the emulation and on a device.
class GpuKernels : public testing::TestWithParam<Variant> {
 protected:
  void SetUp() override {
    if (const std::string why = absence(GetParam().options); !why.empty()) GTEST_SKIP() << why;
  }

  /// With a planner that expects this many terms.
  static void expect_right(const Polynomial<Integer>& f, const Polynomial<Integer>& g, u64 terms) {
    const Prepared both(f, g);
    const auto candidate = chosen<IntervalCandidate>(both.product, TestCall(GetParam().options));
    candidate->offload.terms = terms;
    candidate->offload.is_checked = true;
    EXPECT_TRUE(equal_numerators(candidate->multiply(both.product, TestCall(GetParam().options)),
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

TEST_P(GpuKernels, TakeAnyNumberOfWarpsInABlock) {
  const auto factors = pearce(3);
  const auto& f = factors.first;
  const auto& g = factors.second;
  for (const unsigned threads : {32, 96}) {
    Plan ran;
    Options options = GetParam().options;
    options.gpu_block_threads = threads;
    options.report = &ran;
    EXPECT_EQ(multiply(f, g, options), f * g);
    EXPECT_EQ(ran.gpu.block_threads, gpu_merge_of(options.engine) == Merge::sort ? 0 : threads);
  }
  EXPECT_ERROR(InputError, "multiple of 32", multiply(f, g, {.gpu_block_threads = 48}));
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
  if (gpu_merge_of(GetParam().options.engine) != Merge::sort) {
    EXPECT_EQ(multiply(g, f, GetParam().options), found);
  }
  EXPECT_ERROR(ResourceError, "range of doubles", multiply(f * 1e200, g * 1e200, GetParam().options));
}

// With SUMSET_FULL_SIZE each of these has thousands of windows, so that a device runs all the blocks that it can.
TEST_P(GpuKernels, FillADevice) {
  const bool full = std::getenv("SUMSET_FULL_SIZE") != nullptr && GetParam().options.gpu == Gpu::on;
  const size_t terms = full ? 3000 : 60;
  for (const auto& [f, g] :
       {pearce(full ? 12 : 3), fateman(full ? 20 : 3), {scattered(terms, 10, 50, 1), scattered(terms, 10, 50, 2)}}) {
    const auto h = f.ring().variable(0) + f.ring().variable(3) - 1;
    const auto expected = multiply(f, g, {.gpu = Gpu::off});
    EXPECT_TRUE(multiply(f, g, GetParam().options) == expected);
    EXPECT_TRUE(product<Integer>({f, g, h}, GetParam().options) == multiply(expected, h, {.gpu = Gpu::off}));
    expect_right(f, g, expected.size() / 10);  // outputs overflow, and windows split
  }
}

std::vector<Variant> gpu_variants() {
  std::vector<Variant> variants = all_variants();
  std::erase_if(variants,
                [](const Variant& variant) { return gpu_merge_of(variant.options.engine) == Merge::automatic; });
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

TEST_P(GpuKernels, EvaluateMapsAsTheHostDoes) {
  const Evaluator turn(tracking_map());
  std::vector<double> points = scattered_points(size_t{7} * 300);
  points[16] = 1e200;
  std::vector<double> expected(points.size());
  turn(points, expected, {.gpu = Gpu::off});
  Plan ran;
  Options options = GetParam().options;
  options.gpu_memory = 100 << 10;
  options.report = &ran;
  turn(points, points, options);
  EXPECT_EQ(ran.device == Device::cpu, options.engine == Engine::multicore_sort);
  for (size_t k = 0; k < points.size(); ++k)
    ASSERT_TRUE(points[k] == expected[k] || (k == 16 && std::isnan(points[k]))) << k;
}

INSTANTIATE_TEST_SUITE_P(All, GpuKernels, testing::ValuesIn(gpu_variants()), testing::PrintToStringParamName());

}  // namespace
}  // namespace sumset::test
