// A library does not choose the program that it runs in.

#include <gtest/gtest.h>
#include <pthread.h>

#include <cfenv>
#include <thread>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

#include "tests/support/products.hpp"

namespace sumset::test {
namespace {

/// A little of everything, as text. It does no floating-point arithmetic of its own.
std::vector<std::string> assorted_results() {
  std::vector<std::string> results;
  const auto u = Ring<Integer>({"x"}).parse("(30 + 50*x + 70*x^2)^25");
  for (const Variant& variant : all_variants()) {
    if (variant.options.gpu == Gpu::automatic) results.push_back(multiply(u, u + 1, variant.options).to_string());
  }
  results.push_back(divide_exact(u * u, u, {.engine = Engine::ntt, .threads = 2}).value_or(u + 1).to_string());
  results.push_back(pow(Ring<Integer>({"x", "y"}).parse("(1 + x + y)^3"), 20).to_string());
  const Ring<double> reals({"x"});
  const auto f = reals.parse("1e-320*x^3 + 0.1*x + 1/3");
  const auto jet = JetSpace(reals, Truncation::degree(4)).jet(f);
  results.push_back((f * f).to_string());
  results.push_back(((exp(jet) + jet + 0.7) * 0.3).polynomial().to_string());
  results.push_back(Ring<Rational>({"x"}).convert(f).to_string());
  results.push_back(Rational::from_double(5e-324).to_string());
  results.push_back(reals.constant((pow(Integer(3), 70) + 1).to_double()).to_string());
  results.push_back(reals.constant(Rational(1, pow(Integer(3), 670)).to_double()).to_string());
  return results;
}

// CTest runs the suite Isa once more for each instruction set, and each has kernels of its own.
TEST(Host, NothingDependsOnTheFloatingPointState_isa) {
  const auto expected = assorted_results();
  const auto check = [&](const char* name, auto change) {
    std::fenv_t before;
    std::fegetenv(&before);
    std::feclearexcept(FE_ALL_EXCEPT);
    change();
    const auto state = [] { return std::tuple(std::fegetround(), fegetexcept(), std::fetestexcept(FE_ALL_EXCEPT)); };
    const auto given = state();
    const auto found = assorted_results();
    const auto returned = state();
    std::fesetenv(&before);
    EXPECT_TRUE(found == expected) << name;
    EXPECT_EQ(returned, given) << name;
  };
  for (const int mode : {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO}) check("rounding", [=] { std::fesetround(mode); });
  check("traps", [] { feenableexcept(FE_ALL_EXCEPT); });
#ifdef __x86_64__
  check("subnormals flushed", [] { _mm_setcsr(_mm_getcsr() | 0x8040); });
#endif
}

TEST(Host, ACallbackCannotChangeTheRounding_isa) {
  const auto u = Ring<Integer>({"x"}).parse("(3 + 5*x + 7*x^2)^150");
  int calls = 0;
  const auto meddle = [&](double) { calls += std::fesetround(FE_UPWARD) == 0; };
  const auto product = multiply(u, u + 1, {.engine = Engine::ntt, .threads = 1, .progress = meddle});
  std::fesetround(FE_TONEAREST);
  EXPECT_GT(calls, 1);
  EXPECT_TRUE(product == multiply(u, u + 1, {.engine = Engine::heap}));
}

/// Uses every buffer and table that the library keeps between calls.
bool products_are_right() {
  const Ring<Integer> ring({"x", "y"});
  const auto [f, g] = fateman(5);
  const auto expected = multiply(f, g, {.engine = Engine::heap});
  return (ring.parse("x^3 + 2*y + x*y + 7") * ring.parse("x + y^2 + 5")).size() == 11 &&
         multiply(f, g, {.merge = Merge::sort}) == expected && multiply(f, g, {.engine = Engine::grid}) == expected &&
         multiply(f, g, {.engine = Engine::chiplet}) == expected;
}

TEST(Host, ProductsWorkDuringTheExit) {
#ifdef SUMSET_UNDER_EMULATOR
  GTEST_SKIP() << "the test program cannot start itself again";
#endif
  GTEST_FLAG_SET(death_test_style, "threadsafe");  // a new process, in which the library has not run yet
  const auto program = [] {
    std::atexit([] { _exit(products_are_right() ? 7 : 1); });
    std::exit(products_are_right() ? 2 : 3);
  };
  EXPECT_EXIT(program(), testing::ExitedWithCode(7), "");
}

TEST(Host, ProductsWorkWhileAThreadEnds) {
  static int right = 0;
  struct AtEnd {
    ~AtEnd() { right += products_are_right(); }
  };
  pthread_key_t key{};
  ASSERT_TRUE(products_are_right());
  pthread_key_create(&key, [](void*) { right += products_are_right(); });
  std::thread([&] {
    thread_local const AtEnd at_end;
    pthread_setspecific(key, &key);
    right += products_are_right();
  }).join();
  pthread_key_delete(key);
  EXPECT_EQ(right, 3);
}

// A literal zero also converts to a null pointer, and from there to a name.
TEST(Host, VariablesMayBeGivenByPosition) {
  const Ring<Rational> ring({"x", "y"});
  const auto f = ring.parse("x^2*y");
  const auto y = ring.variable(1);
  EXPECT_EQ(derivative(f, 0), ring.parse("2*x*y"));
  EXPECT_EQ(integral(f, 0), ring.parse("x^3*y/3"));
  EXPECT_EQ(std::tuple(f.degree(0), f.degree(1), ring.index(0)), std::tuple(2, 1, 0));
  EXPECT_EQ(substitute(f, {{0, y + 1}, {"y", 2 * y}}), ring.parse("(y + 1)^2*2*y"));
  EXPECT_EQ(substitute(f, {{0, y}}, Truncation::degree(3)), ring.parse("y^3"));
  EXPECT_EQ(substitute(f, std::vector{std::pair(0, y)}), ring.parse("y^3"));
  EXPECT_EQ(substitute(f, {}), f);
  const JetSpace space(ring, Truncation::degree(4));
  EXPECT_EQ(derivative(space.jet(f), 0).polynomial(), derivative(f, "x"));
  EXPECT_EQ(integral(Series(f), 0).truncate(4), integral(f, "x"));
  EXPECT_EQ(poisson_bracket(space.jet(f), space.jet(y), {{0, 1}}).polynomial(), derivative(f, "x"));
  EXPECT_EQ(poisson_bracket(space.jet(f), space.jet(y), {{"y", "x"}}).polynomial(), -derivative(f, "x"));
  EXPECT_ERROR(InputError, "index 2", derivative(f, 2));
  EXPECT_ERROR(InputError, "index -1", f.degree(-1));
  EXPECT_ERROR(InputError, "index 5", substitute(f, {{5, y}}));
}

}  // namespace
}  // namespace sumset::test
