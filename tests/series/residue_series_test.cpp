#include "univariate/series.hpp"

#include <gtest/gtest.h>

#include "algebra/univariate/newton.hpp"
#include "tests/support/flint.hpp"
#include "tests/support/prepared.hpp"

namespace sumset::test {
namespace {

using namespace detail;
using DenseSeries = std::vector<u64>;

// Those with roots of unity, the ends of both kinds of sums, and some that are not prime.
constexpr std::array<u64, 9> kArrayModuli{
    2, 3, 65'521, 998'244'353, low_bits(32), u64{1} << 32, low_bits(61), ~u64{58}, ~u64{0}};

/// Half of them are all at the end of the range.
DenseSeries random_residues(const Residues& m, size_t size, Generator& random) {
  DenseSeries all(size, random.pick({m.modulus() / 2, m.modulus() - 1}));
  if (random.one_in(2)) return all;
  for (u64& residue : all) residue = random.below(m.modulus());
  return all;
}

u64 coefficient_of_product(const Residues& m, DenseView a, DenseView b, size_t n) {
  u64 sum = 0;
  for (size_t i = n - std::min(n, b.size() - 1); i <= n && i < a.size(); ++i)
    sum = m.add(sum, m.multiply(a[i], b[n - i]));
  return sum;
}

TEST(ResidueSeries, AnyRangeOfAProductOfArrays_isa) {
  Generator random(1);
  for (size_t round = 0; round < scaled(300); ++round) {
    const Residues m(kArrayModuli[round % kArrayModuli.size()]);
    const auto size = [&] { return 1 + random.below(random.pick<u64>({5, 60, 300, 2100})); };
    const DenseSeries a = random_residues(m, size(), random);
    const DenseSeries b = random_residues(m, size(), random);
    const size_t to = random.below(a.size() + b.size() + 3);
    const size_t from = random.one_in(3) ? 0 : random.below(to + 1);
    DenseSeries out(to - from);
    multiply_arrays(m, out.data(), a, b, from, to);
    for (size_t n = from; n < to; n += 1 + random.below(1 + (to - n) / 8))
      ASSERT_EQ(out[n - from], coefficient_of_product(m, a, b, n)) << round << ", at " << n;
  }
}

TEST(ResidueSeries, QuotientsOfArraysMultiplyBack_isa) {
  Generator random(2);
  const Execution execution;
  for (size_t round = 0; round < scaled(90); ++round) {
    const Residues m(kArrayModuli[round % kArrayModuli.size()]);
    const auto size = [&] { return 1 + random.below(random.pick<u64>({5, 400, 5000})); };
    const DenseSeries f = random_residues(m, size(), random);
    DenseSeries g = random_residues(m, size(), random);
    g[0] = m.modulus() - 1;
    const size_t precision = size();
    const ResidueSeries series(m, execution);
    const auto times_divisor = [&](const Buffer<u64>& q) {
      DenseSeries product(precision);
      multiply_arrays(m, product.data(), {q.data(), q.size()}, g, 0, precision);
      return product;
    };
    const auto padded_to_precision = [&](DenseSeries array) { return array.resize(precision), array; };
    ASSERT_EQ(times_divisor(series.quotient(f, g, precision)), padded_to_precision(f)) << round;
    ASSERT_EQ(times_divisor(series.inverse(g, precision)), padded_to_precision({1})) << round;
  }
}

TEST(ResidueSeries, TruncatedProductsOfArraysAgreeWithFlint) {
  for (size_t round = 0; round < scaled(54) && !HasFailure(); ++round) {
    SCOPED_TRACE(round);
    Generator random(round);
    const Setting setting{
        .domain = Domain::modular, .modulus = kArrayModuli[round % kArrayModuli.size()], .variables = 1};
    const Ring<Modular> ring({"x"}, Modulus{setting.modulus});
    const auto series = [&] {
      Reference f;
      for (auto e = static_cast<std::int64_t>(200 + random.below(900)); e >= 0; --e) {
        if (!random.one_in(8)) f[{e}] = mpz_class(1 + random.below(setting.modulus - 1));
      }
      return normalised(setting, f);
    };
    const Reference a = series();
    const Reference b = round % 5 == 0 ? a : series();
    const auto limit = static_cast<std::int64_t>(random.one_in(6) ? low_bits(63) : 200 + random.below(1500));
    Reference expected = flint_product(setting, a, b);
    std::erase_if(expected, [&](const auto& term) { return term.first[0] > limit; });

    const auto f = from_reference(ring, a);
    const auto g = from_reference(ring, b);
    const Truncation kept = Truncation::degree(limit);
    Plan ran;
    EXPECT_TRUE(to_reference(multiply(f, g, kept, {.report = &ran})) == expected);
    EXPECT_EQ(ran.method, Method::arrays);
    EXPECT_EQ(ran.engine == Engine::ntt, has_step(ran, Method::transform));
    EXPECT_EQ(plan_multiply(f, g, kept).method, Method::arrays);
    // A heap forms only half the products of a square.
    EXPECT_TRUE(a == b || ran.products == plan_multiply(f, g, kept, {.engine = Engine::heap}).products);
  }
}

TEST(ResidueSeries, AForcedEngineFormsTheProducts) {
  const Ring<Modular> ring({"x"}, Modulus{998'244'353});
  const Truncation kept = Truncation::degree(700);
  const auto f = ring.parse("(1 + 5*x + x^2)^400 - 1", kept);
  const Cutoff cutoff(Access::context(f), kept);
  std::optional<Value> expected;
  for (const Engine engine : {Engine::automatic, Engine::trip, Engine::karatsuba}) {
    Plan ran;
    const Options options{.engine = engine, .report = &ran};
    const TestCall execution(options);
    const Call call{Access::context(f), cutoff, execution};
    Value exponential = newton_exp(call, Access::terms(f));
    EXPECT_EQ(std::exchange(*execution.recorded(), {}).engine, engine == Engine::automatic ? Engine::ntt : engine);
    EXPECT_TRUE(equal_terms(newton_log(call, exponential), Access::terms(f)));
    EXPECT_EQ(execution.recorded()->engine, engine == Engine::automatic ? Engine::ntt : engine);
    EXPECT_TRUE(!expected || equal_terms(exponential, *expected));
    expected = std::move(exponential);
  }
}

TEST(ResidueArrays, AreUsedUnderAProgressBarToo) {
  const Ring<Modular> ring({"x"}, Modulus{998244353});
  const Truncation kept = Truncation::degree(200);
  const auto f = ring.parse("1/(1 - x - x^2)", kept);
  Plan quiet;
  (void)multiply(f, f, kept, {.report = &quiet});
  Plan ran;
  double last = 0;
  const auto square = multiply(f, f, kept, {.progress = [&](double share) { last = share; }, .report = &ran});
  EXPECT_EQ(square, multiply(f, f, kept, {.engine = Engine::heap}));
  EXPECT_TRUE(ran.method == Method::arrays && ran.steps == quiet.steps);
  EXPECT_EQ(last, 1);
}

}  // namespace
}  // namespace sumset::test
