#include "algebra/gcd/gcd.hpp"

#include <gtest/gtest.h>

#include <fstream>
#include <sstream>

#include "algebra/elimination/determinant.hpp"
#include "algebra/elimination/resultant.hpp"
#include "common/modular/finite_field.hpp"
#include "tests/support/calls.hpp"
#include "tests/support/flint.hpp"
#include "tests/support/products.hpp"

// tests/fronts/algebra_test.py has more comparisons with FLINT. Most of these tests force what the public functions
// seldom reach.
namespace sumset::test {
namespace {

using namespace detail;

/// Calls `body(ring, call, random)` for seeded rings of up to three variables.
template <class Body>
void for_small_rings(std::size_t cases, Body body) {
  for (std::uint64_t seed = 0; seed < std::max(cases, scaled(cases)) && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed);
    std::vector<std::string> names{"x", "y", "z"};
    names.resize(1 + random.below(3));
    const auto order = static_cast<Order>(random.below(3));
    const auto run = [&](const auto& ring) {
      Plan ran;
      const Options options{.report = &ran};
      body(ring, Call{Access::context(ring), Cutoff(Access::context(ring), Truncation::none()), TestCall(options)},
           random);
    };
    seed % 2 == 0
        ? run(Ring<Integer>(names, order))
        : run(Ring<Modular>(names, Modulus{random.pick<u64>({2, 3, 7, 101, 32003, low_bits(31), ~u64{58}})}, order));
  }
}

TEST(Gcds, FractionsAndResultantsAgreeWithFlint) {
  for (u64 seed = 0; seed < scaled(150) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed);
    Setting setting = random.setting();
    setting.variables = 1 + random.below(3);
    setting.domain = seed % 2 == 0 ? Domain::rational : Domain::modular;
    setting.modulus = seed % 2 == 0 ? 0 : random.pick<u64>({2, 3, 32003, ~u64{58}});
    const auto check = [&](const auto& ring) {
      const auto common = few_terms(ring, random, 4);
      const auto a = few_terms(ring, random, 4);
      const auto b = few_terms(ring, random, 4);
      if ((common * a * b).is_zero()) return;
      const auto expected =
          from_reference(ring, flint_gcd(setting, to_reference(common * a), to_reference(common * b)));
      EXPECT_EQ(gcd(common * a, common * b), expected);
      const RationalFunction fraction(common * a, common * b);
      EXPECT_EQ(fraction.numerator() * b, fraction.denominator() * a);
      EXPECT_EQ(fraction.denominator().degree(), (common * b).degree() - expected.degree());
      EXPECT_TRUE(to_reference(resultant(a, b, 0)) == flint_resultant(setting, to_reference(a), to_reference(b)));
    };
    if (seed % 2 == 0) {
      check(Ring<Rational>(setting.names(), setting.order));
    } else {
      check(Ring<Modular>(setting.names(), Modulus{setting.modulus}, setting.order));
    }
  }
}

TEST(Gcds, GcdsAreRightWhateverTheLuck_isa) {
  std::map<Method, int> ends;
  for_small_rings(1200, [&](const auto& ring, const Call& call, Generator& random) {
    const std::size_t degree = random.pick({2, 4});
    const auto common = few_terms(ring, random, 4, degree);
    const auto f = common * few_terms(ring, random, 4, degree);
    const auto g = common * few_terms(ring, random, 4);
    const GcdTerms plain = gcd_terms(call, Access::terms(f), Access::terms(g), {.attempts = 0});
    for (const GcdTuning tuning :
         {GcdTuning{}, GcdTuning{random.pick<u64>({12, 200, 5000}), random.pick({2U, 8U}), 3}}) {
      call.execution.trace()->plan.reset();
      GcdTerms found = gcd_terms(call, Access::terms(f), Access::terms(g), tuning);
      EXPECT_TRUE(equal_terms(found.gcd, plain.gcd));
      const auto gcd = polynomial_of(ring, std::move(found.gcd));
      EXPECT_EQ(gcd * polynomial_of(ring, std::move(found.cofactors[0])), f);
      EXPECT_EQ(gcd * polynomial_of(ring, std::move(found.cofactors[1])), g);
      if (const Plan* const ran = call.execution.recorded()) {
        EXPECT_FALSE(ran->method == Method::subresultants && tuning.primes_below == 0);
        ends[ran->method] += tuning.primes_below != 0;
      }
    }
  });
  for (const Method method : {Method::subresultants, Method::sparse_gcd, Method::dense_gcd, Method::euclid})
    EXPECT_GT(ends[method], 10) << to_string(method);
}

TEST(Gcds, HaveFieldsOfAnySize) {
  for (const u64 prime : {2, 3, 5, 257, 4099, 16777213}) {
    for (const unsigned bits : {5, 24, 60}) {
      const FiniteField field(prime, bits);
      const u64 a = field.unit(scramble(bits));
      const u64 b = field.unit(scramble(prime));
      EXPECT_EQ(field.multiply(a, field.inverse(a)), 1);
      EXPECT_EQ(field.power(field.add(a, b), prime), field.add(field.power(a, prime), field.power(b, prime)));
      EXPECT_EQ(field.add(field.subtract(a, b), b), a);
      EXPECT_GE(field.size(), u64{1} << std::min(bits, 24U));
    }
  }
}

TEST(Gcds, UseThreadsAndObeyLimits) {
  const Ring<Integer> ring({"x", "y", "z", "t"});
  const auto common = ring.parse("(1 + 3*x - 5*y + 7*z + t)^15 + 2");
  const auto f = common * ring.parse("(1 + x + y + z + t)^16 - 3");
  const auto g = common * ring.parse("(2 - x + y - z + t)^16 + 5");
  Plan ran;
  std::vector<double> shares;
  EXPECT_EQ(gcd(f, g, {.threads = 3, .progress = [&](double share) { shares.push_back(share); }, .report = &ran}),
            common);
  EXPECT_TRUE(shares.size() > 2 && std::is_sorted(shares.begin(), shares.end()) && shares.back() == 1);
  EXPECT_GT(ran.threads, 1);
  EXPECT_ERROR(ResourceError, "gcd", gcd(f, g, {.memory = 1 << 20}));
  std::stop_source stop;
  stop.request_stop();
  EXPECT_THROW((void)gcd(f, g, {.stop = stop.get_token()}), Cancelled);
  EXPECT_THROW((void)determinant<Integer>({{f, g}, {g, f}}, {.stop = stop.get_token()}), Cancelled);
  EXPECT_THROW((void)gcd(ring.parse("x^5000000001 - 1"), ring.parse("x^5000000000 + x - 2")), ResourceError);
  EXPECT_EQ(gcd(ring.parse("x^6000000000 - 1"), ring.parse("x^4000000000 - 1")), ring.parse("x^2000000000 - 1"));
  EXPECT_ERROR(InputError, "prime",
               gcd(Ring<Modular>({"x"}, Modulus{6}).one(), Ring<Modular>({"x"}, Modulus{6}).one()));
  EXPECT_ERROR(InputError, "decimals", squarefree(Ring<double>({"x"}).one()));
}

TEST(Gcds, TakeMonomialsForUnitsInLaurentRings) {
  const auto ring = Ring<Integer>({"x", "y"}).laurent();
  const auto [common, first, second] = cofactors(ring.parse("2*x - 2/x"), ring.parse("4*x^3*y^-2*(x + 1)"));
  EXPECT_EQ(common, ring.parse("2*x + 2"));
  EXPECT_EQ(first, ring.parse("1 - 1/x"));
  EXPECT_EQ(second, ring.parse("2*x^3/y^2"));
  EXPECT_EQ((RationalFunction(first) / second + ring.parse_fraction("1/x^4")).to_string(), "(x*y^2 - y^2 + 2)/(2*x^4)");
  EXPECT_EQ(determinant<Integer>({{first, second}, {common, first}}), first * first - common * second);
  EXPECT_EQ(resultant(ring.parse("x - 1/y"), ring.parse("x^2 + y^-3"), "x"), ring.parse("y^-2 + y^-3"));
}

TEST(Elimination, MethodsAgree) {
  for_small_rings(100, [](const auto& ring, const Call& call, Generator& random) {
    const std::size_t n = 1 + random.below(5);
    std::vector entries(n * n, ring.zero());
    TermMatrix matrix(n);
    for (std::size_t k = 0; k < entries.size(); ++k) {
      if (!random.one_in(3)) entries[k] = few_terms(ring, random, 2);
      matrix[k / n].push_back(&Access::terms(entries[k]));
    }
    const Steps steps(call);
    const std::optional<Value> by_minors = determinant_by_minors(steps, matrix, [](double) {});
    EXPECT_TRUE(by_minors ? equal_terms(*by_minors, determinant_by_bareiss(steps, matrix, [](double) {}))
                          : call.ring.size() < 3 || n > 2);

    const auto f = few_terms(ring, random, 3) * few_terms(ring, random, 2) + pow(ring.variable(0), 7);
    const auto g = few_terms(ring, random, 3) + pow(ring.variable(0), 3 + random.below(6));
    const auto list = [&](const auto& h) { return coefficient_list(call, Access::terms(h), 0); };
    const Value by_sequence = run_subresultants(Steps(call), list(f), list(g), call.execution).resultant;
    EXPECT_TRUE(equal_terms(by_sequence, Access::terms(resultant(f, g, 0))));
  });
}

TEST(Elimination, ReportsProgress) {
  const Ring<Integer> ring({"x", "y"});
  for (const auto& [degree, method] : {std::pair("3", Method::minors), {"12", Method::subresultants}}) {
    const auto power = [&, n = degree](const std::string& base) { return ring.parse(base + "^" + n + " + 7"); };
    std::vector<double> shares;
    Plan ran;
    const Options options{.progress = [&](double share) { shares.push_back(share); }, .report = &ran};
    EXPECT_NE(resultant(power("(x + y + 1)"), power("(2*x - y + 3)"), 0, options), ring.zero());
    EXPECT_EQ(ran.method, method);
    EXPECT_TRUE(shares.size() > 2 && std::is_sorted(shares.begin(), shares.end()) && shares.back() == 1);
  }
}

const Ring<Integer> kFractionRing({"x", "y"});

TEST(Fractions, AreReadAsTheyAreWritten) {
  const auto expect = [](const std::string& text, const char* expected) {
    EXPECT_EQ(kFractionRing.parse_fractions(Text(text)).back().to_string(), expected) << text;
  };
  expect("-x/-(-(y)^2*2)^3", "(-x)/(8*y^6)");
  expect("1/(1/x + 1/y)^-2 - 1/x^2 - y^-2", "(2)/(x*y)");
  expect("f = 1/(x + 1); g = f^2 + x/2/f; 1/(g - f^2)", "(2)/(x^2 + x)");
  expect("3 + x/(x^2*(x - 1)/(x - 1)^2) - y + y", "(4*x - 1)/(x)");
  expect("1/(x^2/4)/2^-1", "(8)/(x^2)");
  for (const char* text : {"1/(x - x)", "x/(1/(y - y))", "1/(x/0)", "0/0", "(y - y)^-1", "1/(0*x)"})
    EXPECT_THROW((void)kFractionRing.parse_fraction(text), DivisionByZero) << text;
  for (const char* text : {"1/sin(x)", "1/x^(1/2)", "1/z", "x^y/y"})
    EXPECT_THROW((void)kFractionRing.parse_fraction(text), ParseError) << text;
  std::string nested = "x";
  for (int k = 0; k < 1000; ++k) nested.insert(0, "1/(1+").append(")");
  EXPECT_ERROR(ResourceError, "nested", kFractionRing.parse_fraction(nested));
  EXPECT_ERROR(MathError, "parse_fraction", kFractionRing.parse("1/(x + y)"));

  const Text matrices("a = {{1, x}, {1/y, 2}}; b = [[y]]; c = {x, y}");
  EXPECT_EQ(determinant(kFractionRing.parse_matrix(matrices)), kFractionRing.parse_fraction("2 - x/y"));
  EXPECT_EQ(kFractionRing.parse_matrix(matrices, 1)[0][0], kFractionRing.variable(1));
  EXPECT_ERROR(InputError, "list of rows", kFractionRing.parse_matrix(matrices, 2));
  EXPECT_ERROR(InputError, "only 3", kFractionRing.parse_matrix(matrices, 3));
}

TEST(Fractions, HaveValuesAndTakeOthers) {
  const auto x = kFractionRing.variable(0);
  const RationalFunction f(x, x - kFractionRing.variable(1));
  EXPECT_EQ(evaluate(f, {3, Rational(1, 2)}), Rational(6, 5));
  EXPECT_THROW((void)evaluate(f, {1, 1}), DivisionByZero);
  EXPECT_EQ(substitute(f, {{"x", 1 / f}, {"y", x}}), kFractionRing.parse_fraction("(x - y)/(x - y - x^2)"));
  EXPECT_THROW((void)substitute(f, {{"y", x}}), DivisionByZero);
  EXPECT_EQ(pow(f, -2) * f * f, 1);
  EXPECT_EQ(sum(std::vector{f, -f / 2, Rational(1, 2) * f, 1 - f}), 1);
}

TEST(Fractions, AreStored) {
  const auto all = kFractionRing.parse_fractions(Text("(x + 2^70)/(3*x*y^2 - 1), x - y, 0, 1/2"));
  for (const FileFormat format : {FileFormat::text, FileFormat::binary}) {
    std::ostringstream out;
    write_fractions(out, all, format);
    EXPECT_EQ(kFractionRing.parse_fractions(Text(out.str())), all);
    EXPECT_ERROR(MathError, "rational function", kFractionRing.parse(Text(out.str()), 0));
    EXPECT_EQ(kFractionRing.parse(Text(out.str()), 1), all[1].numerator());
  }
  const auto stored = [](const char* path) {
    std::ostringstream fixture;
    fixture << std::ifstream(path).rdbuf();
    return kFractionRing.parse_fractions(Text(fixture.str()));
  };
  EXPECT_EQ(stored(SUMSET_FIXTURES "/v3-fractions.bin"), all);
  EXPECT_EQ(stored(SUMSET_FIXTURES "/v4-fractions.bin"),
            kFractionRing.parse_fractions(Text("(x + 2^70)/(3*x*y^2 - 1)^500/(2*x - 4)^3/y, x - y, 0, 1/2")));
}

}  // namespace
}  // namespace sumset::test
