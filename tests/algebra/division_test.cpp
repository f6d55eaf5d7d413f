#include <gtest/gtest.h>

#include <thread>

#include "algebra/division/divide.hpp"
#include "algebra/division/parts.hpp"
#include "common/modular/primes.hpp"
#include "dispatch/analysis/costs.hpp"
#include "tests/support/flint.hpp"
#include "tests/support/prepared.hpp"

namespace sumset::test {
namespace {

using namespace detail;

std::vector<Variant> dividing_variants() {
  std::vector<Variant> variants = all_variants();
  std::erase_if(variants, [](const Variant& variant) {
    const Engine engine = variant.options.engine;
    return engine == Engine::sdmp || engine == Engine::chiplet || engine == Engine::deflation ||
           gpu_merge_of(engine) != Merge::automatic;
  });
  return variants;
}

Reference::const_iterator leading(Order order, const Reference& f) {
  return std::max_element(f.begin(), f.end(),
                          [&](const auto& a, const auto& b) { return monomial_less(order, a.first, b.first); });
}

bool can_divide_by(const Setting& setting, const Reference& g) {
  if (g.empty()) return false;
  return setting.domain != Domain::modular ||
         gcd(leading(setting.order, g)->second.get_num(), mpz_class(setting.modulus)) == 1;
}

/// No term of the remainder may be one that the divisor's leading term goes into.
bool is_reduced(const Setting& setting, const Reference& remainder, const Reference& g) {
  const auto lead = leading(setting.order, g);
  return std::none_of(remainder.begin(), remainder.end(), [&](const auto& term) {
    return std::equal(lead->first.begin(), lead->first.end(), term.first.begin(), std::less_equal()) &&
           (setting.domain != Domain::integer || abs(term.second) >= abs(lead->second));
  });
}

class Divisions : public testing::TestWithParam<Variant> {};

TEST_P(Divisions, UndoProducts) {
  for (u64 seed = 0; seed < scaled(60) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed + 1000 * GetParam().name.size(), GetParam().shape);
    const Setting& setting = random.setting();
    const Reference q = random.polynomial(seed % 10 == 0 ? 250 : 40);
    const Reference g = random.polynomial(seed % 10 == 0 ? 250 : 40);
    if (!can_divide_by(setting, g)) continue;
    with_any_floats(setting, seed, [&](const auto& ring) {
      const auto divisor = from_reference(ring, g);
      const auto dividend = from_reference(ring, q) * divisor;
      Plan ran;
      Options options = GetParam().options;
      options.report = &ran;
      options.assume_exact = seed % 4 == 0;
      const auto quotient = divide_exact(dividend, divisor, options);
      EXPECT_TRUE(quotient && to_reference(*quotient) == q);
      EXPECT_TRUE(options.engine == Engine::automatic || ran.engine == options.engine);
      EXPECT_TRUE(options.merge == Merge::automatic || ran.merge == options.merge);
      EXPECT_TRUE(q.empty() || (ran.method == Method::lasting_tree) == (options.merge == Merge::tree));

      // Moving a little from one term to another of the same parity gets past the cheap refusals.
      if (dividend.size() < 4 || divisor.size() < 2 || setting.domain == Domain::real) return;
      const auto monomial = [&] {
        return ring.from_terms({{2, dividend.term(1 + random.below(dividend.size() - 2)).exponents()}});
      };
      const auto wrong = dividend + monomial() - monomial();
      options.assume_exact = false;
      options.memory = 2 << 20;  // with large exponents, it can take a very long quotient to find out
      try {
        const auto found = divide_exact(wrong, divisor, options);
        EXPECT_TRUE(!found || *found * divisor == wrong);
      } catch (const ResourceError& error) {
        EXPECT_PRED_FORMAT2(testing::IsSubstring, "memory", error.what());
      }
    });
  }
}

TEST_P(Divisions, LeaveAReducedRemainderAndAgreeWithFlint) {
  for (u64 seed = 0; seed < scaled(60) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed + 1000 * GetParam().name.size(), Shape::dense);
    const Setting& setting = random.setting();
    const Reference g = random.polynomial(6);
    const Reference f =
        reference_sum(setting, reference_product(setting, g, random.polynomial(20)), random.polynomial(12));
    if (!can_divide_by(setting, g) || setting.domain == Domain::real) continue;
    with_ring(setting, [&](const auto& ring) {
      if (GetParam().shape == Shape::dense && from_reference(ring, f).degree() > 2000) return;  // too sparse for these
      // Large offsets and coefficients can make the quotient astronomical.
      try {
        (void)divide(from_reference(ring, f), from_reference(ring, g), {.engine = Engine::heap, .memory = 100'000});
      } catch (const ResourceError&) {
        return;
      }
      const auto [quotient, remainder] = divide(from_reference(ring, f), from_reference(ring, g), GetParam().options);
      const Reference q = to_reference(quotient);
      const Reference r = to_reference(remainder);
      EXPECT_TRUE(reference_sum(setting, reference_product(setting, q, g), r) == f);
      EXPECT_TRUE(is_reduced(setting, r, g));
      EXPECT_TRUE(q == flint_quotient(setting, f, g));
    });
  }
}

TEST_P(Divisions, LargeOperands) {
  const auto [f, g] = GetParam().shape == Shape::dense ? fateman(9) : pearce(6);
  const auto product = f * g;
  EXPECT_TRUE(divide_exact(product, f, GetParam().options) == g);
  const auto rest = f.ring().parse("y^2*z - y^2*z^3");
  EXPECT_FALSE(divide_exact(product + rest, f, GetParam().options).has_value());
  const auto [quotient, remainder] = divide(product + rest, f, GetParam().options);
  EXPECT_TRUE(quotient == g && remainder == rest);
}

INSTANTIATE_TEST_SUITE_P(All, Divisions, testing::ValuesIn(dividing_variants()), testing::PrintToStringParamName());

// Long enough for the cursors to be found to run apart, in one group and in several.
TEST(Quotients, ByAFewScatteredTerms) {
  for (const size_t terms : {5, 12, 13, 40}) {
    const auto f = scattered(1500, 3, 200, terms) + 1;
    const auto g = scattered(terms, 3, 200, 1) + 1;
    const auto expect_quotient = [](const auto& quotient, const auto& divisor) {
      Plan ran;
      EXPECT_TRUE(divide_exact(quotient * divisor, divisor, {.report = &ran}) == quotient) << divisor.size();
      EXPECT_EQ(ran.method, Method::short_division);
      const auto both = divide(quotient * divisor + 1, divisor);
      EXPECT_TRUE(both.quotient == quotient && both.remainder == 1) << divisor.size();
    };
    expect_quotient(f, g);
    expect_quotient(f * pow(Integer(3), 100), g * pow(Integer(-7), 31));
    const Ring<Modular> ring(f.ring().variables(), Modulus{~u64{58}});
    expect_quotient(ring.convert(f), ring.convert(g));
  }
}

TEST(Quotients, AreTheSameUnderAnySchedule) {
  const auto [f, g] = pearce(4);
  const auto dense = fateman(7);
  const Platform two_nodes{
      .topology = [nodes = described_topology("pack:2 numa:1 l3:1 core:2 pu:1")] { return nodes; }};
  for (u64 seed = 0; seed < scaled(60) && !HasFailure(); ++seed) {
    const auto& divisor = seed % 2 == 0 ? f : dense.first;
    const auto& quotient = seed % 2 == 0 ? g : dense.second;
    const auto rest = divisor.ring().parse("y^3*z - 5*t");
    std::atomic<u64> calls = seed << 32;
    const auto yield_at_times = [&] {
      const u64 luck = scramble(calls.fetch_add(1, std::memory_order_relaxed)) % 16;
      if (luck < 6) std::this_thread::yield();
      if (luck == 6) std::this_thread::sleep_for(std::chrono::microseconds(50));
    };
    const Options options{.engine = Engine::trip,
                          .merge = seed % 3 == 0 ? Merge::tree : Merge::automatic,
                          .threads = 2 + static_cast<unsigned>(seed * 7 % 31),
                          .pinning = Pinning::chiplet,
                          .intervals = seed % 5 * 40};
    const TestCall shuffled(options, Stage{.platform = &two_nodes, .between_steps = yield_at_times});
    const PolynomialRing& ring = Access::context(divisor);
    const auto exact = divide_terms_exactly(ring, Access::terms(divisor * quotient), Access::terms(divisor), shuffled);
    EXPECT_TRUE(exact && equal_terms(*exact, Access::terms(quotient))) << seed;
    const auto both =
        divide_with_remainder(ring, Access::terms(divisor * quotient + rest), Access::terms(divisor), shuffled);
    EXPECT_TRUE(equal_terms(both.quotient, Access::terms(quotient)) && equal_terms(both.remainder, Access::terms(rest)))
        << seed;
  }
}

TEST(Quotients, APartStaysWithItsThreadOrItsMemoryNode) {
  const Topology topology = described_topology("pack:2 numa:1 l3:1 core:2 pu:1");
  const Placement placement(topology, place_threads(topology, 4));
  const auto f = pearce(2).first;
  const Numerators& terms = Access::terms(f);
  Parts parts(terms);
  for (size_t k = 3; k != 0; --k) parts.first().split_at(terms.key(k));
  std::vector<Part*> all;
  for (Part* part = &parts.first(); part != nullptr; part = part->following()) all.push_back(part);
  std::vector<PartCache> caches;
  caches.reserve(4);
  for (unsigned thread = 0; thread < 4; ++thread) caches.emplace_back(placement, thread);
  const auto claim = [&](unsigned thread) { return caches[thread].claim(all[0], 4, [](const Part&) { return true; }); };
  for (unsigned thread = 0; thread < 4; ++thread) EXPECT_EQ(claim(thread), all[thread]);
  for (unsigned thread = 0; thread < 4; ++thread) caches[thread].release(*all[thread]);
  // Its own, then its neighbour's on the second node, and only then those of the first node.
  for (const size_t expected : {3, 2, 0, 1}) EXPECT_EQ(claim(3), all[expected]);
  EXPECT_EQ(claim(2), nullptr);
}

TEST(Quotients, OneDivisorServesManyTrials) {
  const Ring<Rational> ring({"x", "y", "z"});
  const PolynomialRing& context = Access::context(ring);
  const Cutoff none(context, Truncation::none());
  const Execution execution;
  // The second is too long for a short division, and has a content.
  for (const auto& g : {ring.parse("x - 2*y + 1"), ring.parse("6/5*(1 + x + 2*y - z^2)^7")}) {
    const Divisor divisor(Access::terms(g));
    for (const char* text : {"1/7", "(x + y + z/3)^9", "x^5000000000*y - 1/2", "(1/2 - x*y*z + z)^4"}) {
      const auto quotient = ring.parse(text);
      const auto found = try_divide({context, none, execution}, Access::terms(quotient * g), divisor);
      EXPECT_TRUE(found && equal_terms(*found, Access::terms(quotient))) << text;
      for (const char* stray : {"1", "x*y^2", "x^9*y^9*z^9 - x^9*y^9*z^7"})
        EXPECT_FALSE(try_divide({context, none, execution}, Access::terms(quotient * g + ring.parse(stray)), divisor));
    }
  }
}

TEST(Quotients, DenseOnesAreProvedByADenseProduct) {
  const auto [f, g] = fateman(16);
  Plan ran;
  EXPECT_TRUE(divide_exact(f * g, f, {.report = &ran}) == g);
  EXPECT_EQ(ran.engine, Engine::grid);
  EXPECT_FALSE(divide_exact(f * g + f.ring().parse("y^4*z - y^2*z"), f).has_value());
  const auto long_one = pow(Ring<Modular>({"x"}, Modulus{1'000'003}).parse("1 + 5*x + x^2"), 15'000);
  EXPECT_TRUE(divide_exact(long_one * (long_one + 7), long_one, {.report = &ran}) == long_one + 7);
  EXPECT_EQ(ran.engine, Engine::ntt);
}

/// Nine in ten terms of a box that begins at some exponent.
template <class C>
Polynomial<C> nearly_full_box(const Ring<C>& ring, const std::vector<i64>& extents, size_t bits, Generator& random) {
  const Ring<Integer> integers(ring.variables(), ring.order());
  const auto least = static_cast<i64>(random.below(3));
  std::vector<Term<Integer>> terms;
  for (i64 cell = 0; cell < std::accumulate(extents.begin(), extents.end(), i64{1}, std::multiplies()); ++cell) {
    std::vector<i64> exponents;
    exponents.reserve(extents.size());
    for (i64 rest = cell; const i64 extent : extents)
      exponents.push_back(least + std::exchange(rest, rest / extent) % extent);
    if (!random.one_in(10)) terms.push_back({to_integer(random.integer(bits)), exponents});
  }
  return ring.convert(integers.from_terms(terms));
}

bool came_from_series(const Plan& plan) { return plan.method == Method::series_division; }

/// While it lives, the planner takes series wherever they apply.
class SeriesPreferred {
 public:
  SeriesPreferred() {
    own_.cursor_step = own_.produced_term = own_.halved_term = 1e12;
    use_costs(&own_);
  }
  SeriesPreferred(const SeriesPreferred&) = delete;
  SeriesPreferred& operator=(const SeriesPreferred&) = delete;
  ~SeriesPreferred() { use_costs(nullptr); }

 private:
  Costs own_ = costs();
};

template <class C>
void expect_quotients_of_boxes(const Ring<C>& ring, const std::vector<i64>& quotient, const std::vector<i64>& divisor,
                               size_t bits, Generator& random) {
  const auto f = nearly_full_box(ring, quotient, bits, random);
  const auto g = nearly_full_box(ring, divisor, 30, random);
  const auto product = multiply(f, g, {.engine = Engine::trip});
  Plan ran;
  EXPECT_TRUE(divide_exact(product, g, {.threads = 1 + static_cast<unsigned>(bits % 3), .report = &ran}) == f);
  EXPECT_TRUE(came_from_series(ran)) << f.size() << " by " << g.size() << ", " << bits << " bits";
  // It vanishes at 1 and -1, where the early tests look. One lies among the quotient's places, and one after them.
  const auto last = ring.variable(quotient.size() - 1);
  for (const size_t place : {product.size() / 8, product.size() * 7 / 8}) {
    const auto term = ring.from_terms({{product.leading_coefficient(), product.term(place).exponents()}});
    EXPECT_FALSE(divide_exact(product + term * (last * last - 1), g).has_value());
  }
}

TEST(Quotients, OfBoxesComeFromPowerSeries) {
  const SeriesPreferred preferred;
  Generator random(1);
  using Shapes = std::pair<std::vector<i64>, std::vector<i64>>;
  for (const auto& [quotient, divisor] : {Shapes{{1500}, {1201}},
                                          {{7001}, {300}},
                                          {{400}, {3000}},
                                          {{40, 31}, {29, 45}},
                                          {{1, 900, 1}, {2, 800, 1}},
                                          {{12, 11, 13}, {10, 12, 9}}}) {
    std::vector<std::string> names{"x", "y", "z"};
    names.resize(quotient.size());
    for (const size_t bits : {1, 20, 57, 130})
      expect_quotients_of_boxes(Ring<Integer>(names), quotient, divisor, bits, random);
    expect_quotients_of_boxes(Ring<Rational>(names), quotient, divisor, 9, random);
    for (const u64 prime : {u64{3}, u64{65'521}, u64{998'244'353}, ~u64{58}}) {
      const Order order = random.pick({Order::lex, Order::deglex, Order::degrevlex});
      expect_quotients_of_boxes(Ring<Modular>(names, Modulus{prime}, order), quotient, divisor, 64, random);
    }
  }
}

TEST(Quotients, FromSeriesFollowTheOperandsStructure) {
  const SeriesPreferred preferred;
  for (const Order order : {Order::lex, Order::deglex, Order::degrevlex}) {
    const Ring<Modular> ring({"x", "y", "z"}, Modulus{1'000'003}, order);
    // A simplex, a homogeneous one, one with offsets and strides, and a divisor whose highest places cancel.
    for (const auto& [quotient, divisor] :
         {std::pair{"(1 + x - 2*y + 3*z)^14", "(2 + x + y - z)^15"},
          {"(x - 2*y + 3*z)^40", "(x + y - z)^30"},
          {"x^7*z*(1 + x^3 - 2*y^5)^40", "y*z^2*(3 + x^3 + y^5)^40"},
          {"((1 + x)*(1 + y))^30", "(x - y^31 + 1)*(y - x^31 + 1)*((2 + x)*(3 + y))^20"}}) {
      const auto f = ring.parse(quotient);
      const auto g = ring.parse(divisor);
      Plan ran;
      for (const bool assume_exact : {false, true}) {
        EXPECT_TRUE(divide_exact(f * g, g, {.report = &ran, .assume_exact = assume_exact}) == f) << quotient;
        EXPECT_TRUE(came_from_series(ran)) << quotient;
      }
      // The quotient as a series then fills its box, corners and all.
      const auto product = f * g;
      const auto middle = product.term(f.size() / 2);
      const auto stray = ring.from_terms({{middle.coefficient(), middle.exponents()}});
      EXPECT_FALSE(divide_exact(product + stray * ring.parse("x^30 - y^30"), g).has_value()) << quotient;
    }
  }
}

TEST(Quotients, ThatAreSparseAreNotTakenFromSeries) {
  // The dividends nearly fill their boxes.
  for (const auto& [variables, extent] : {std::pair{1, 40'000}, {2, 200}}) {
    const auto f = scattered(400, variables, extent, 1) * pow(Integer(3), 200);
    const auto g = scattered(500, variables, extent, 2);
    Plan ran;
    EXPECT_TRUE(divide_exact(f * g, g, {.report = &ran}) == f);
    EXPECT_FALSE(came_from_series(ran)) << variables;
  }
}

TEST(Quotients, FromSeriesAgreeWithTheHeap) {
  const SeriesPreferred preferred;
  size_t by_series = 0;
  for (u64 seed = 0; seed < scaled(150) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed);
    std::vector<std::string> names{"x", "y", "z"};
    names.resize(1 + seed % 3);
    const Order order = random.pick({Order::lex, Order::deglex, Order::degrevlex});
    const auto compare = [&](const auto& ring) {
      const auto box = [&] {
        std::vector<i64> extents(names.size());
        for (i64& extent : extents) extent = 3 + random.below(std::array{300, 18, 6}[seed % 3]);
        return nearly_full_box(ring, extents, 1 + random.below(150), random) + 1;
      };
      const auto g = box();
      const auto last = ring.variable(names.size() - 1);
      // Half of them do not divide, although the early tests cannot tell.
      const auto a = box() * g + (random.one_in(2) ? pow(last, 2 + random.below(5)) * (last * last - 1) : ring.zero());
      if (g.is_zero()) return;
      Plan ran;
      EXPECT_TRUE(divide_exact(a, g, {.report = &ran}) == divide_exact(a, g, {.engine = Engine::heap}));
      by_series += came_from_series(ran);
    };
    const u64 prime = random.pick<u64>({2, 5, 65'537, 998'244'353, ~u64{58}});
    seed % 2 == 0 ? compare(Ring<Integer>(names, order)) : compare(Ring<Modular>(names, Modulus{prime}, order));
  }
  EXPECT_GE(by_series, scaled(150) / 5);
}

TEST(Quotients, FromSeriesReportTheirProgress) {
  Generator random(4);
  const Ring<Modular> ring({"x"}, Modulus{1'000'003});
  const auto f = nearly_full_box(ring, {5000}, 30, random);
  std::vector<double> shares;
  EXPECT_TRUE(divide_exact(f * f, f, {.progress = [&](double share) { shares.push_back(share); }}) == f);
  EXPECT_GE(shares.size(), 2);
  EXPECT_TRUE(std::is_sorted(shares.begin(), shares.end()));
}

TEST(Quotients, FromSeriesSurviveADivisorThatAPrimeDivides) {
  Generator random(5);
  const Ring<Integer> ring({"x"});
  const Integer prime = detail::dense_primes(1)[0].value;
  const auto f = nearly_full_box(ring, {900}, 70, random);
  const auto g = nearly_full_box(ring, {800}, 20, random);
  Plan ran;
  const auto led_by_prime = g + ring.parse("x^801 + x^800") * prime;
  EXPECT_TRUE(divide_exact(f * led_by_prime, led_by_prime, {.report = &ran}) == f);
  EXPECT_TRUE(came_from_series(ran));
  EXPECT_TRUE(divide_exact(f * g * prime, g * prime, {.report = &ran}) == f);
  EXPECT_FALSE(came_from_series(ran));
}

TEST(Quotients, FromSeriesLeaveARemainderInOneVariable) {
  Generator random(2);
  const Ring<Modular> ring({"x"}, Modulus{1'000'003}, Order::degrevlex);
  const auto f = nearly_full_box(ring, {5000}, 30, random);
  const auto g = nearly_full_box(ring, {1700}, 30, random);
  Plan ran;
  const auto result = divide(f, g, {.report = &ran});
  EXPECT_TRUE(came_from_series(ran));
  const auto expected = divide(f, g, {.engine = Engine::heap});
  EXPECT_TRUE(result.quotient == expected.quotient && result.remainder == expected.remainder);
}

TEST(Quotients, LongerThanTheyLookAreNotTakenFromSeries) {
  // The product's coefficients are hardly longer than those of either factor.
  Generator random(3);
  const Ring<Integer> ring({"x"});
  const auto f = ring.parse("(1 + x)^90") * nearly_full_box(ring, {2000}, 4, random);
  const auto g = ring.parse("(1 - x)^90") * nearly_full_box(ring, {2000}, 4, random);
  Plan ran;
  EXPECT_TRUE(divide_exact(f * g, g, {.report = &ran}) == f);
  EXPECT_FALSE(came_from_series(ran));
}

TEST(Quotients, ExponentsAndCoefficientsWiden) {
  const Ring<Integer> ring({"x", "y", "z"});
  const auto [quotient, remainder] = divide(ring.parse("x^40"), ring.parse("x - 1000*y^2000000"));
  EXPECT_EQ(quotient.size(), 40);
  EXPECT_EQ(remainder, ring.parse("1000^40*y^80000000"));
  EXPECT_ERROR(ResourceError, "2^63", divide(ring.parse("x^5"), ring.parse("x - y^4611686018427387904")));
  EXPECT_ERROR(ResourceError, "memory", divide(ring.parse("x^1000000000"), ring.parse("x - 1"), {.memory = 1 << 20}));
}

TEST(Quotients, CheapRefusalsComeFirst) {
  const Ring<Integer> ring({"x", "y"});
  for (const char* dividend :
       {"x^1000000000000 - 2*y", "x^1000000000000*y^2 - 2*y^3", "x^1000000000000*y^2 + x^5*y^7 - y^4"}) {
    EXPECT_FALSE(divide_exact(ring.parse(dividend), ring.parse("x - y^2"), {.memory = 1 << 20}).has_value());
  }
}

TEST(Quotients, EachRingHasItsRules) {
  const Ring<Integer> integers({"x"});
  EXPECT_FALSE(divide_exact(integers.parse("x + 1"), integers.parse("2*x + 2")).has_value());
  EXPECT_THROW(integers.parse("x") / integers.parse("x + 1"), MathError);
  EXPECT_ERROR(MathError, "zero", divide(integers.one(), integers.zero()));
  EXPECT_EQ(integers.parse("(x^2 - 1)/(2*x - 2)*2 + x^3/x"), integers.parse("x^2 + x + 1"));
  EXPECT_ERROR(MathError, "rational function", integers.parse("1/(x + 1)"));
  EXPECT_ERROR(InputError, "only multiplies", divide(integers.one(), integers.one(), {.engine = Engine::sdmp}));

  // With zero divisors a product can have a lower degree than its factors.
  const Ring<Modular> four({"x", "y"}, Modulus{4});
  EXPECT_EQ(four.parse("x^2") / four.parse("x + 2*y"), four.parse("x + 2*y"));
  EXPECT_ERROR(MathError, "no inverse", divide(four.parse("x"), four.parse("2*x + 1")));

  const Ring<double> reals({"x"});
  EXPECT_EQ(reals.parse("x^2 - 0.25") / reals.parse("3*x + 1.5"), reals.parse("(x - 0.5)/3"));
  EXPECT_FALSE(divide_exact(reals.parse("x^2 - 0.01"), reals.parse("x - 0.1")).has_value());
}

}  // namespace
}  // namespace sumset::test
