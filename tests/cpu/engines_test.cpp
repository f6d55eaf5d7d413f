#include <gtest/gtest.h>

#include <thread>

#include "tests/support/products.hpp"

namespace sumset::test {
namespace {

class Engines : public testing::TestWithParam<Variant> {
 protected:
  void SetUp() override {
    if (const std::string why = absence(options()); !why.empty()) GTEST_SKIP() << why;
  }
  static Options options() { return GetParam().options; }
  /// A product that takes many intervals or steps.
  static auto large() { return GetParam().shape != Shape::dense ? pearce(6) : fateman(is_slow() ? 6 : 9); }
  static bool is_slow() { return options().engine == Engine::deflation; }
};

TEST_P(Engines, AgreeWithTheReferenceAndFlint) { check_random_products(GetParam(), 120, 45); }

TEST_P(Engines, AgreeOnLongerOperands) { check_random_products(GetParam(), 5, 250); }

TEST_P(Engines, MultiplyChecksums) {
  const auto [f, g] = large();
  const auto h = multiply(f, g, options());
  const auto value = [](const Polynomial<Integer>& p) {
    return Modular(checksum(p).value_or(0), Modulus{(1ULL << 61) - 1});
  };
  EXPECT_EQ(h.size(), GetParam().shape != Shape::dense ? 114000 : is_slow() ? 1820 : 7315);
  EXPECT_EQ(value(h), value(f) * value(g));
}

TEST_P(Engines, SumsAtTheEdgeOfEachWidth) {
  const Ring<Integer> ring({"x"});
  for (const int bits : {29, 30, 31, 32, 61, 62, 63, 64, 93, 94, 95, 125, 126, 127, 128}) {
    for (const Integer& c : {-pow(Integer(2), bits), pow(Integer(2), bits) - 1}) {
      const auto f = ring.parse("1 + x + x^2 + x^3 + x^4 + x^5 + x^6 + x^7") * c;
      EXPECT_EQ(multiply(f, f, options()).coefficient({7}), 8 * c * c) << bits;
      EXPECT_EQ(multiply(f, -f, options()).coefficient({7}), -8 * c * c) << bits;
    }
  }
}

TEST_P(Engines, StopWhenAskedBeforehand) {
  const auto factors = large();
  const std::stop_source stop;
  stop.request_stop();
  Options stopped = options();
  stopped.stop = stop.get_token();
  EXPECT_THROW((void)multiply(factors.first, factors.second, stopped), Cancelled);
}

TEST_P(Engines, RefuseAResultBeyondTheMemoryLimit) {
  const auto factors = large();
  Options tight = options();
  tight.memory = 20'000;
  EXPECT_ERROR(ResourceError, "memory", multiply(factors.first, factors.second, tight));
}

TEST_P(Engines, SurviveAnExceptionOrAStopOnTheWay) {
  const auto factors = large();
  const auto expected = factors.first * factors.second;
  // Memory runs out in whichever thread writes the block that passes the limit.
  for (const std::size_t terms : {expected.size() / 7, expected.size() / 2, expected.size() - 1}) {
    Options tight = options();
    tight.memory = 16 * terms;
    EXPECT_THROW((void)multiply(factors.first, factors.second, tight), ResourceError);
  }
  // Another thread asks for the stop, while this one waits for it in the middle of the product.
  const std::stop_source stop;
  Options stoppable = options();
  stoppable.stop = stop.get_token();
  bool finished = false;
  stoppable.progress = [&](double share) {
    if (stop.stop_requested()) return;
    finished = share == 1;
    std::jthread([&] { stop.request_stop(); }).join();
  };
  try {
    EXPECT_TRUE(multiply(factors.first, factors.second, stoppable) == expected);
    EXPECT_TRUE(finished || !stop.stop_requested()) << "the stop was ignored";
  } catch (const Cancelled&) {
    EXPECT_TRUE(stop.stop_requested());
  }
}

INSTANTIATE_TEST_SUITE_P(All, Engines, testing::ValuesIn(all_variants()), testing::PrintToStringParamName());

TEST(InstructionSets, EveryWayAgreesWithTheReference_isa) {
  for (const Variant& variant : all_variants()) {
    if (variant.options.threads <= 1 && variant.options.gpu == Gpu::automatic) check_random_products(variant, 25, 90);
  }
}

TEST(InstructionSets, FollowsTheEnvironment_isa) {
  const char* cap = std::getenv("SUMSET_ISA");
  const std::string active = machine().instruction_set;
  EXPECT_TRUE(cap == nullptr || active == cap || active == "scalar" || (active != "avx512" && *cap != 's')) << active;
}

TEST(Threads, ProgressComesOnTheCallingThreadAndCanCancel) {
  const auto factors = pearce(9);
  const std::stop_source stop;
  const auto caller = std::this_thread::get_id();
  double last = 0;
  const auto progress = [&](double fraction) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    EXPECT_GE(fraction, last);
    EXPECT_LE(last = fraction, 1);
  };
  Options options{.engine = Engine::trip, .merge = Merge::heap, .threads = 2, .progress = progress};
  (void)multiply(factors.first, factors.second, options);

  // Among several threads, the caller's may happen to get no work, and so nothing to report.
  last = 0;
  options.threads = 1;
  options.stop = stop.get_token();
  options.progress = [&](double fraction) {
    progress(fraction);
    stop.request_stop();
  };
  EXPECT_THROW((void)multiply(factors.first, factors.second, options), Cancelled);
  EXPECT_GT(last, 0);
}

TEST(Threads, ManyCallersShareOperands) {
  const auto factors = pearce(5);
  const auto expected = factors.first * factors.second;
  std::array<bool, 6> right{};
  {
    std::vector<std::jthread> callers;
    callers.reserve(right.size());
    for (bool& result : right) {
      callers.emplace_back([&] {
        result = multiply(factors.first, factors.second, {.engine = Engine::trip, .threads = 3}) == expected;
      });
    }
  }
  EXPECT_EQ(std::count(right.begin(), right.end(), true), 6);
}

TEST(Threads, DoublesDoNotDependOnTheirNumber) {
  const Ring<double> ring({"x", "y", "z"});
  for (const char* base : {"0.1 + x/3 - 0.7*y + z/7", "0.1 + x^5*y/3 - 0.7*y^17*z + z^3*x^31/7 + x*y*z/11"}) {
    const auto f = pow(ring.parse(base), 15);
    for (const Truncation& truncation : {Truncation::none(), Truncation::degree(f.degree())}) {
      const auto alone = multiply(f, f + 0.3, truncation, {.threads = 1});
      for (const unsigned threads : {2, 7})
        EXPECT_TRUE(multiply(f, f + 0.3, truncation, {.threads = threads}) == alone);
    }
  }
}

TEST(WideProducts, CarryThroughEveryLength) {
  const Ring<Integer> ring({"x"});
  const Setting setting{.variables = 1};
  Generator random(5);
  for (size_t first = 1; first <= 3400; first += first < 1200 ? 63 : 550) {
    for (const size_t second : {size_t{64}, size_t{130}, first, size_t{1024}, size_t{3071}}) {
      Reference a;
      Reference b;
      for (int64_t e = 0; e < 4; ++e) {
        a[{e}] = random.integer(first);
        b[{e}] = random.integer(second);
      }
      a = normalised(setting, a);
      b = normalised(setting, b);
      EXPECT_TRUE(to_reference(multiply(from_reference(ring, a), from_reference(ring, b), {.engine = Engine::heap})) ==
                  reference_product(setting, a, b));
    }
  }
}

}  // namespace
}  // namespace sumset::test
