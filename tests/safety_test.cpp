#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <thread>

#include "tests/support/products.hpp"

namespace sumset::test {
namespace {

TEST(Fork, TheChildMultipliesWithThreads) {
  const auto [f, g] = pearce(6);
  const Options threaded{.engine = Engine::trip, .threads = 3};
  const auto expected = multiply(f, g, threaded);
  const pid_t child = fork();
  if (child == 0) _exit(multiply(f, g, threaded) == expected ? 0 : 1);
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
}

TEST(Safety, HugeNumbersInATextRespectTheMemoryLimit) {
  const Ring<Rational> ring({"x"});
  for (const char* text : {"x-2^72^5", "(3*x)^1000000000", "(1/3)^-1000000000", "1e999999999", "x^1e999999999"}) {
    EXPECT_ERROR(ResourceError, "memory", ring.parse(text, {.memory = 1 << 20}));
  }
}

TEST(Safety, ManyCallersMultiplyAtOnce) {
  const auto factors = pearce(4);
  const auto expected = factors.first * factors.second;
  std::vector<std::jthread> callers;
  for (const Way& way : all_ways()) {
    if (way.shape == Shape::dense || way.options.gpu != Gpu::automatic) continue;
    callers.emplace_back(
        [&, way] { EXPECT_TRUE(multiply(factors.first, factors.second, way.options) == expected) << way; });
  }
}

}  // namespace
}  // namespace sumset::test
