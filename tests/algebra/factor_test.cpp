#include "algebra/factor/factor.hpp"

#include <gtest/gtest.h>

#include <set>

#include "tests/support/calls.hpp"
#include "tests/support/flint.hpp"
#include "tests/support/products.hpp"

// tests/fronts/factor_test.py has more comparisons with FLINT. These tests force the branches that input seldom takes.
namespace sumset::test {
namespace {

using namespace detail;

/// Compares the factors with FLINT's, and adds the methods that have run.
template <class C>
void check_factors(const Setting& setting, const Polynomial<C>& f, const FactorTuning& tuning,
                   std::set<Method>& steps) {
  if (f.is_zero()) return;
  const PolynomialRing& ring = Access::context(f);
  Plan ran;
  const Options options{.report = &ran};
  const Factorisation found =
      factor_terms({ring, Cutoff(ring, Truncation::none()), TestCall(options)}, Access::terms(f), tuning);
  Polynomial<C> product = polynomial_of(f.ring(), constant_terms(ring, found.constant));
  std::vector<std::pair<std::int64_t, std::size_t>> shapes;
  for (const auto& [base, exponent] : found.powers) {
    product *= pow(polynomial_of(f.ring(), base.clone()), exponent);
    shapes.emplace_back(exponent, base.size());
  }
  std::ranges::sort(shapes);
  EXPECT_EQ(product, f);
  EXPECT_EQ(shapes, flint_factor_shapes(setting, to_reference(f))) << f;
  steps.insert(ran.steps.begin(), ran.steps.end());
}

std::set<Method> factor_random_products(const FactorTuning& tuning, std::size_t cases) {
  std::set<Method> steps;
  for (u64 seed = 0; seed < std::max(cases, scaled(cases)) && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed);
    Setting setting{seed % 2 == 0 ? Domain::rational : Domain::modular, 0, static_cast<Order>(random.below(3)),
                    1 + random.below(3)};
    const auto check = [&](const auto& ring) {
      auto f = ring.one();
      for (int k = 0; k < 3; ++k) f *= few_terms(ring, random, 5, setting.variables == 1 ? 8 : 2);
      check_factors(setting, f, tuning, steps);
    };
    if (seed % 2 == 0) {
      check(Ring<Rational>(setting.names(), setting.order));
    } else {
      setting.modulus = random.pick<u64>({2, 3, 5, 101, 32003, (u64{1} << 32) - 5, low_bits(61), ~u64{58}});
      check(Ring<Modular>(setting.names(), Modulus{setting.modulus}, setting.order));
    }
  }
  return steps;
}

TEST(Factors, AgreeWithFlint_isa) {
  const std::set<Method> steps = factor_random_products({}, 120);
  for (const Method method : {Method::contents, Method::zassenhaus, Method::grouping, Method::sparse_lift})
    EXPECT_TRUE(steps.contains(method)) << to_string(method);
}

TEST(Factors, SurviveBadLuck) {
  const std::set<Method> steps = factor_random_products({.is_unlucky = true}, 240);
  for (const Method method : {Method::another_image, Method::more_precision})
    EXPECT_TRUE(steps.contains(method)) << to_string(method);
}

TEST(Factors, ComeFromEitherLattice) {
  for (const bool exactly : {false, true}) {
    const FactorTuning tuning{.most_for_subsets = 0, .has_exact_lattice = exactly};
    std::set<Method> steps = factor_random_products(tuning, 60);
    const Setting setting{Domain::rational, 0, Order::lex, 1};
    const Ring<Rational> ring(setting.names());
    const auto x = ring.variable(0);
    check_factors(setting, pow(x + 1, 24) - 1, tuning, steps);
    check_factors(setting, pow(x * x + x, 15) - 1, tuning, steps);
    EXPECT_TRUE(steps.contains(Method::lattice) && !steps.contains(Method::zassenhaus));
    EXPECT_EQ(steps.contains(Method::exact_lattice), exactly);
  }
}

TEST(Factors, SurviveTheirOwnPrimes) {
  const Ring<Integer> ring({"x", "y", "z"});
  // Those are the first primes above 2^30 and 2^19.
  const auto f = ring.parse("1073741827*x^2*y + 1073741831*y^2*z + 524309*x*z^2 + 3^90");
  const auto g = ring.parse("1073741827*x^3*y^2 + 1073741833*y*z^2 + 1073741827*z^3 + x + 5^70");
  EXPECT_EQ(factor(f * g).factors, (std::vector<std::pair<Polynomial<Integer>, std::int64_t>>{{f, 1}, {g, 1}}));
  EXPECT_EQ(factor(ring.parse("(524309*x^2 + 1)*(x^2 + 3)*(x^2 + 3 + 524341)")).factors.size(), 3);
}

TEST(Factors, HaveTypedResults) {
  const Ring<Integer> ring({"x", "y"});
  const RationalFunction f = ring.parse_fraction("(x + 1)/(2*x^2 - 2*y^2)");
  const FractionFactors<Integer> found = factor(f);
  EXPECT_EQ(found.constant, Rational(1, 2));
  EXPECT_EQ(factor(std::vector{f, f})[1].factors, found.factors);
  EXPECT_EQ(factor(std::vector{ring.parse("-6*x")})[0].constant, -6);
  EXPECT_EQ(factor_denominator(f).constant, 2);
  EXPECT_EQ(to_factored_string(apart(f, "x")[1]), "(y + 1)/(4)/(x - y)/(y)");
  EXPECT_EQ(sum(apart(f)), f);
  EXPECT_EQ(square_root(ring.parse("(2*x - y)^2")), ring.parse("2*x - y"));
  EXPECT_FALSE(square_root(ring.parse("x^2 + y^2")));
  EXPECT_EQ(extended_gcd(ring.parse("x + y"), ring.parse("x - y"), "x").first, ring.parse_fraction("1/(2*y)"));
}

TEST(Factors, ObeyAStop) {
  const Ring<Integer> ring({"x", "y"});
  for (const char* text : {"(x^300 + x + 1)*(x^200 + 3*x^7 + 1)", "(x^30 + y^20 + 1)*(x^20*y + y^30 + x + 2)"}) {
    std::stop_source source;
    const Options options{.stop = source.get_token(), .progress = [&](double) { source.request_stop(); }};
    EXPECT_THROW((void)factor(ring.parse(text), options), Cancelled);
  }
}

}  // namespace
}  // namespace sumset::test
