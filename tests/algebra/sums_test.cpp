// Sums, multiples and sums of products.

#include <gtest/gtest.h>

#include "api/access.hpp"
#include "tests/support/flint.hpp"
#include "tests/support/random_rings.hpp"

namespace sumset::test {
namespace {

using std::int64_t;
using std::size_t;
using std::uint64_t;

TEST(Sums, OfManyAndInPlaceAgreeWithTheReference) {
  for_random_rings(200, [](Generator& random, const auto& ring) {
    const Setting& setting = random.setting();
    Reference expected = random.polynomial(400);
    auto running = from_reference(ring, expected);
    std::vector all{from_reference(ring, expected)};
    for (int k = 0; k < 8; ++k) {
      // Some of its terms cancel one that is there, some change one, and some are new.
      Reference few = random.polynomial(4);
      for (int met = 0; met < 2 && !expected.empty(); ++met) {
        const auto& [exponents, value] = *std::next(expected.begin(), random.below(expected.size()));
        few[exponents] = met == 0 ? value : 1;
      }
      const auto g = from_reference(ring, few);
      k % 2 == 0 ? running -= g : running += g;
      all.push_back(k % 2 == 0 ? -g : g);
      expected = reference_sum(setting, expected, few, k % 2 == 0 ? -1 : 1);
    }
    EXPECT_TRUE(to_reference(running) == expected);
    EXPECT_TRUE(to_reference(sum(all)) == expected);
  });
}

// Short keys and coefficients are merged by vectors, which each instruction set does in its own way.
TEST(Sums, SumsOfWordsMeetAndCancelInEveryLane_isa) {
  for (uint64_t seed = 0; seed < scaled(300) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed);
    const Ring<Integer> ring({"x"});
    const Setting setting{.variables = 1};
    // Each exponent goes to each side by its own odds. Small values make many sums cancel.
    const std::array odds{1 + random.below(10), 1 + random.below(10)};
    const int64_t spacing = random.pick({int64_t{1}, int64_t{1} << 52});
    std::array<Reference, 2> sides;
    for (auto e = static_cast<int64_t>(random.below(900)); e >= 0; --e) {
      for (size_t s = 0; s < 2; ++s) {
        if (random.below(10) < odds[s]) sides[s][{e * spacing}] = random.pick({-2, -1, 1, 2});
      }
    }
    const auto f = from_reference(ring, sides[0]);
    const auto g = from_reference(ring, sides[1]);
    EXPECT_TRUE(to_reference(f + g) == reference_sum(setting, sides[0], sides[1]));
    EXPECT_TRUE(to_reference(f - g) == reference_sum(setting, sides[0], sides[1], -1));
    const Reference few{{{0}, random.pick({1, -1, 2})}, {{spacing}, random.pick({1, -1, -70'000})}, {{3 * spacing}, 1}};
    EXPECT_TRUE(to_reference(f * from_reference(ring, few)) == reference_product(setting, sides[0], few));
  }
}

TEST(Sums, WorkInPlaceOnlyWithoutCopies) {
  auto f = scattered(500, 3, 30, 1);
  const auto term = f.leading_term();
  const auto* const terms = &detail::Access::terms(f);
  f -= term;
  f *= 3;
  EXPECT_EQ(&detail::Access::terms(f), terms);
  const auto copy = f;
  f += term;
  EXPECT_EQ(copy, 3 * (scattered(500, 3, 30, 1) - term));
  EXPECT_EQ(f - copy, term);

  auto large = Ring<double>({"x"}).parse("x + 1e300");
  EXPECT_THROW(large *= 1e10, ResourceError);
  EXPECT_THROW(large /= 1e-10, ResourceError);
  EXPECT_EQ(large.to_string(), "1.0*x + 1e+300");
  auto odd = Ring<Integer>({"x"}).parse("2*x + 1");
  EXPECT_THROW(odd /= 2, MathError);
  EXPECT_EQ(odd.to_string(), "2*x + 1");
}

TEST(Sums, ShareLongOperandsAmongThreadsAndKeepToLimits) {
  const auto f = pearce(8).first * pearce(8).second;
  const auto g = f * f.ring().variable("u");
  const auto alone = sum<Integer>({f, g, -f}, {.threads = 1});
  EXPECT_EQ(alone, g);
  EXPECT_EQ(sum<Integer>({f, g, -f}, {.threads = 3}), g);
  EXPECT_ERROR(ResourceError, "memory", sum<Integer>({f, g}, {.memory = 1 << 20}));
  std::stop_source stop;
  stop.request_stop();
  EXPECT_THROW((void)sum<Integer>({f, g}, {.stop = stop.get_token()}), Cancelled);
  EXPECT_THROW((void)dot<Integer>({f, g}, {g, f}, {.stop = stop.get_token()}), Cancelled);
  EXPECT_ERROR(InputError, "at least one", sum<Integer>({}));
}

TEST(Sums, MultiplesAndProductsByFewTermsAgreeWithFlint) {
  for_random_rings(500, [](Generator& random, const auto& ring) {
    const Setting& setting = random.setting();
    const Reference a = random.polynomial(200);
    const Reference b = random.polynomial(random.pick({1, 2, 2, 8}));
    const auto f = from_reference(ring, a);
    const auto g = from_reference(ring, b);
    Plan ran;
    EXPECT_TRUE(to_reference(multiply(f, g, {.report = &ran})) == flint_product(setting, a, b));
    EXPECT_EQ(ran.engine, ran.method == Method::none ? Engine::automatic : Engine::trip);
    if (b.empty()) return;
    auto multiple = from_reference(ring, a);
    multiple *= g.leading_coefficient();
    EXPECT_EQ(multiple, f * g.leading_coefficient());
    EXPECT_TRUE(to_reference(multiple) ==
                reference_product(setting, a, to_reference(ring.constant(g.leading_coefficient()))));
    if (setting.domain != Domain::modular) {
      EXPECT_EQ(multiple /= g.leading_coefficient(), f);
    }
  });
}

TEST(Dots, AgreeWithTheReferenceOnEveryMerge) {
  const std::vector<Options> all{{},
                                 {.engine = Engine::heap},
                                 {.engine = Engine::trip, .merge = Merge::sort, .threads = 3},
                                 {.engine = Engine::trip, .merge = Merge::tile, .threads = 1},
                                 {.engine = Engine::trip, .merge = Merge::tile, .threads = 3},
                                 {.engine = Engine::trip, .merge = Merge::tree, .threads = 2}};
  for_random_rings(150, [&](Generator& random, const auto& ring) {
    const Setting& setting = random.setting();
    std::vector f{ring.zero()};
    std::vector g{ring.one()};
    Reference expected;
    for (size_t k = 0, count = 1 + random.below(6); k < count; ++k) {
      const Reference a = random.polynomial(40);
      const Reference b = random.polynomial(40);
      expected = reference_sum(setting, expected, flint_product(setting, a, b));
      f.push_back(from_reference(ring, a));
      g.push_back(from_reference(ring, b));
      if (!random.one_in(4)) continue;
      // The same monomials twice in a row, and products that cancel.
      f.insert(f.end(), {f.back(), -f.back()});
      g.insert(g.end(), {g.back(), g.back()});
    }
    const Truncation truncation = random.truncation(expected);
    expected = reference_truncation(expected, truncation);
    for (Options options : all) {
      Plan ran;
      options.report = &ran;
      EXPECT_TRUE(to_reference(dot(f, g, truncation, options)) == expected) << ran;
      EXPECT_TRUE(options.engine == Engine::automatic || ran.engine == options.engine);
      EXPECT_TRUE(options.merge == Merge::automatic || ran.merge == options.merge);
    }
  });
}

TEST(Dots, AreOneMergeUnlessADenseEngineWins) {
  std::vector<Polynomial<Integer>> f;
  std::vector<Polynomial<Integer>> g;
  auto expected = scattered(1, 4, 8, 0).ring().zero();
  uint64_t products = 0;
  for (uint64_t k = 0; k < 20; ++k) {
    expected += f.emplace_back(scattered(200, 4, 8, k)) * g.emplace_back(scattered(200, 4, 8, k + 100));
    products += f.back().size() * g.back().size();
  }
  Plan ran;
  EXPECT_EQ(dot(f, g, {.threads = 2, .report = &ran}), expected);
  EXPECT_EQ(ran.merge, Merge::tile);
  EXPECT_EQ(ran.products, products);
  EXPECT_ERROR(ResourceError, "memory", dot(f, g, {.memory = 10'000}));
  EXPECT_ERROR(InputError, "one length", dot(f, {g[0]}));

  const auto dense = Ring<Integer>({"x"}).parse("(x^9000 - 1)/(x - 1)");
  EXPECT_EQ(dot<Integer>({dense, dense + 1}, {dense + 2, -dense}, {.gpu = Gpu::off, .report = &ran}), dense);
  EXPECT_EQ(ran.engine, Engine::ntt);
}

}  // namespace
}  // namespace sumset::test
