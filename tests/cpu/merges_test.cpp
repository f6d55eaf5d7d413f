#include <gtest/gtest.h>

#include "algebra/sum/sum.hpp"
#include "api/access.hpp"
#include "common/intervals/assembler.hpp"
#include "common/terms/key_sort.hpp"
#include "dispatch/models/merge_model.hpp"
#include "dispatch/run.hpp"
#include "tests/support/prepared.hpp"

// The planner tries only what it expects to win. These tests force what it would not.
namespace sumset::test {
namespace {

using namespace detail;

/// Multiplies with every merge and every box, and any number of intervals.
template <class C>
void check_all_merges(const Polynomial<C>& f, const Polynomial<C>& g, const Truncation& truncation, size_t intervals) {
  const PolynomialRing& ring = Access::context(f);
  const Value& a = Access::terms(f);
  const Value& b = Access::terms(g);
  if (a.empty() || b.empty() || !a.is_flat() || !b.is_flat()) return;
  const auto expected = multiply(f, g, truncation, {.engine = Engine::heap});
  const Cutoff cutoff(ring, truncation);
  const Product product(ring, a.flat(), b.flat(), cutoff);
  const Options options{.engine = Engine::trip, .threads = 2};
  const auto trip = chosen<IntervalCandidate>(product, TestCall(options));
  trip->plan.intervals = intervals;
  for (const MergeEstimate& estimate : estimate_merges(Analysis(product, TestCall(options)))) {
    if (estimate.nanoseconds > 3e7) continue;
    trip->host.value().merge = estimate.choice;
    const Value result(trip->multiply(product, TestCall(options)), a.denominator() * b.denominator());
    EXPECT_TRUE(equal_terms(result, Access::terms(expected))) << describe(estimate.choice, trip->box);
  }
}

TEST(Merges, EveryBoxAndCutGivesTheSameProduct) {
  for (u64 seed = 0; seed < scaled(250) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed);
    const Reference f = random.polynomial(70);
    const Reference g = random.polynomial(70);
    const Truncation truncation = random.truncation(reference_product(random.setting(), f, g));
    with_ring(random.setting(), [&](const auto& ring) {
      check_all_merges(truncate(from_reference(ring, f), truncation), truncate(from_reference(ring, g), truncation),
                       truncation, random.pick<size_t>({1, 2, 9, 300}));
    });
  }
}

TEST(Merges, ABoxLargerThanTheTileGoesInWindows) {
  const Ring<Integer> ring({"x", "y"});
  const auto f = ring.parse("(1 + x + y + y^700001 + x*y^299)^6");
  const auto g = ring.parse("(3 - y^524288 + x*y^524287 + y^5)^7");
  for (const size_t intervals : {1, 5}) {
    check_all_merges(f, g, Truncation::none(), intervals);
    check_all_merges(f, g, Truncation::degree(4'500'000), intervals);
  }
}

TEST(Merges, TruncationLeavesTheDroppedProductsOutOfTheCount) {
  const auto f = fateman(8).first;
  // Pairs of monomials in 4 variables of degree at most 8 together are monomials in 8 variables.
  EXPECT_EQ(plan_multiply(f, f, Truncation::degree(8)).products, 12870);
  EXPECT_EQ(plan_multiply(f, f).products, 495 * 496 / 2);
  EXPECT_EQ(plan_multiply(f, f + 1).products, 495 * 495);
}

TEST(Merges, TheResultGrowsPastAWrongEstimate) {
  const auto [f, g] = pearce(8);
  const Prepared prepared(f, g);
  const Product& product = prepared.product;
  const Options options{.engine = Engine::trip, .threads = 4};
  const auto trip = choose_candidate(product, TestCall(options));
  trip->plan.terms = 1;
  EXPECT_TRUE(equal_numerators(trip->multiply(product, TestCall(options)), Access::terms(f * g)));
}

TEST(Box, FindsOffsetsStridesAndHomogeneity) {
  const auto f = Ring<Integer>({"x", "y", "z", "w"}).parse("x^7*w^3*(x^3 + y^2*z + z^3)^9");
  const Box box = find_box(Prepared(f, f).product);
  ASSERT_EQ(box.axes.size(), 2);
  EXPECT_EQ(box.axes[0].stride, 3);
  EXPECT_EQ(box.axes[1].stride, 2);
  EXPECT_EQ(box.axes[0].extent(), 19);
}

TEST(Box, OneStrayTermBreaksARelation) {
  const auto f = Ring<Integer>({"x", "y", "z"}).parse("(x + y + z)^40 + x^20*y^10*z^11");
  EXPECT_TRUE(multiply(f, f, {.merge = Merge::tile}) == multiply(f, f, {.engine = Engine::heap}));
}

TEST(KeySort, IsStableForEveryLengthAndSpread_isa) {
  Generator random(1);
  KeySorter sorter;
  for (size_t round = 0; round < scaled(200); ++round) {
    const bool large = round % 40 == 0;
    const size_t words = large ? 40 : 1 + random.below(6);
    std::vector<u64> keys(words * (large ? 3500 : random.below(random.pick<u64>({5, 70, 2000}))));
    const u64 mask = random.pick<u64>({~u64{0}, 1, 0x8000'0000'0000'0003, 0xff00, 0});
    for (u64& word : keys) word = random.one_in(words) ? random.below(~u64{0}) & mask : 0;
    std::vector<u64> expected(keys.size() / words);
    std::iota(expected.begin(), expected.end(), 0);
    std::stable_sort(expected.begin(), expected.end(), [&](u64 a, u64 b) {
      return std::lexicographical_compare(&keys[b * words], &keys[b * words] + words, &keys[a * words],
                                          &keys[a * words] + words);
    });
    const auto order = sorter.sort(keys.data(), expected.size(), words);
    ASSERT_EQ(std::vector<u64>(order.begin(), order.end()), expected);
  }
}

}  // namespace
}  // namespace sumset::test
