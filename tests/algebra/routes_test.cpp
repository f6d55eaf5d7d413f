// Which way an operation takes, and what its report says of that.

#include <gtest/gtest.h>

#include "tests/support/calls.hpp"
#include "tests/support/products.hpp"

namespace sumset::test {
namespace {

TEST(Routes, ThePlanTheRunAndTheStreamAgreeWhoeverWatches) {
  const Ring<Modular> ring({"x"}, Modulus{998'244'353});
  const Truncation none = Truncation::none();
  const auto many = ring.parse("(1 + 3*x + x^2)^400");
  const auto check = [&](Method method, const Polynomial<Modular>& f, const Truncation& kept) {
    SCOPED_TRACE(to_string(method));
    const auto expected = multiply(f, many, kept, {.engine = Engine::heap});
    EXPECT_EQ(plan_multiply(f, many, kept).method, method);
    for (const bool watches : {false, true}) {
      Plan ran;
      Options options{.report = &ran, .verify = watches && kept == none};
      if (watches) options.progress = [](double) {};
      EXPECT_EQ(multiply(f, many, kept, options), expected);
      EXPECT_EQ(std::exchange(ran, {}).method, method);
      auto streamed = ring.zero();
      multiply_streaming(
          f, many, [&](const auto& block) { streamed += block; }, kept, options);
      EXPECT_EQ(streamed, expected);
      EXPECT_EQ(ran.method, method);
    }
  };
  check(Method::none, ring.zero(), none);
  check(Method::binomial, ring.parse("x + 2"), none);
  check(Method::rows, ring.parse("x^500 + x + 2"), none);
  check(Method::schoolbook, ring.parse("x^5 + x + 2"), none);
  check(Method::engine, many + 1, none);
  check(Method::arrays, many + 1, Truncation::degree(700));
}

TEST(Routes, AReportNamesNoEngineThatDidNotRun) {
  const Ring<Modular> ring({"x"}, Modulus{998'244'353});
  Plan ran;
  (void)ring.parse("1/(1 - x - x^2)", Truncation::degree(5000), {.report = &ran});
  EXPECT_FALSE(has_step(ran, Method::transform));
  EXPECT_NE(ran.engine, Engine::ntt);
  (void)divide_exact(ring.parse("x^9 - 1"), ring.parse("x - 1"), {.report = &ran});
  EXPECT_EQ(std::pair(ran.method, ran.engine), std::pair(Method::short_division, Engine::automatic));
  (void)pow(Ring<Integer>({"x", "y", "z", "t"}).parse("1 + x + y + z + t"), 40, {.threads = 1, .report = &ran});
  EXPECT_EQ(std::pair(ran.method, ran.engine), std::pair(Method::multinomial, Engine::automatic));
}

TEST(Routes, InnerStepsAreListedButDoNotReplaceThePlan) {
  const Ring<Integer> ring({"x", "y", "z", "t", "u"});
  const auto common = ring.parse("x^9*y^20 + z^31*t - u^17*x + 3");
  Plan ran;
  EXPECT_EQ(gcd(common * ring.parse("x^12*u + y^15*z^7 + t^9"), common * ring.parse("x^7*t^22 - y*u^30 + z"),
                {.report = &ran}),
            common);
  EXPECT_EQ(ran.method, Method::sparse_gcd);
  EXPECT_TRUE(has_step(ran, Method::short_division));
}

}  // namespace
}  // namespace sumset::test
