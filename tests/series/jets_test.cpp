#include <gtest/gtest.h>

#include <numbers>
#include <sstream>
#include <thread>

#include "tests/support/jets.hpp"

namespace sumset::test {
namespace {

// Small whole coefficients keep floats exact, so every kernel must give just what the polynomials do.
TEST(InstructionSets, JetsAgreeWithTruncatedPolynomials_isa) {
  for (std::uint64_t seed = 0; seed < scaled(240) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    RandomJets random(seed);
    const auto check = [&](const auto& ring) {
      const JetSpace space(ring, random.truncation);
      const auto f = random.polynomial(space);
      const auto g = random.polynomial(space);
      const auto a = space.jet(f);
      const auto b = space.jet(g);
      EXPECT_EQ((a * b - 2 * a).polynomial(), multiply(f, g - 2, random.truncation));
      EXPECT_EQ((3 - a * a + b).polynomial(), 3 - multiply(f, f, random.truncation) + g);
      auto c = a;
      EXPECT_EQ(((c -= b) += c).polynomial(), 2 * (f - g));
      EXPECT_EQ(a == b, f == g);
      const auto unit = b - b.constant() + 1;
      EXPECT_EQ(a * unit / unit, a);
      const std::size_t v = seed % ring.variables().size();
      EXPECT_EQ(derivative(a, v).polynomial(), derivative(f, v));
      const std::vector point(ring.variables().size(), ring.constant(-2).leading_coefficient());
      EXPECT_EQ(evaluate(a, point), evaluate(f, point));
    };
    random.with_some_ring(check);
  }
}

TEST(InstructionSets, FunctionsOfJetsAgreeWithThoseOfTexts_isa) {
  for (std::uint64_t seed = 0; seed < scaled(40) && !HasFailure(); ++seed) {
    RandomJets random(seed, 200);
    const auto check = [&](const auto& ring) {
      const JetSpace space(ring, random.truncation);
      auto f = space.jet(random.polynomial(space));
      f = (f - f.constant()) / 16;
      const auto expect = [&](const std::string& before, const std::string& after, double at, auto function) {
        SCOPED_TRACE(testing::Message() << before << after << seed);
        const auto expected = space.jet(ring.parse(
            (before + "(").append((f + at).polynomial().to_string()).append(")").append(after), random.truncation));
        EXPECT_LE((function(f + at) - expected).norm(), 1e-13 * expected.norm());
      };
#define SUMSET_CHECK(name, description) \
  expect(#name, "", #name == std::string("acosh") ? 1.5 : 0.5, [](const auto& g) { return name(g); });
      SUMSET_FOR_EACH_ELEMENTARY(SUMSET_CHECK)
#undef SUMSET_CHECK
      expect("", "^(-3/2)", 2, [](const auto& g) { return pow(g, -1.5); });
      expect("3/", "", 2, [](const auto& g) { return 3 / g; });
      expect("sin", "", 2, [](const auto& g) { return sincos(g).first; });
      expect("cos", "", 2, [](const auto& g) { return sincos(g).second; });
    };
    seed % 4 == 0   ? check(Ring<std::complex<double>>(random.names))
    : seed % 8 == 1 ? check(Ring<Quad>(random.names))
                    : check(Ring<double>(random.names));
  }
}

class Jets : public testing::Test {
 protected:
  const JetSpace<double> space{Ring<double>({"q", "p"}), Truncation::degree(8)};
  const Jet<double> q = space.variable("q");
  const Jet<double> p = space.variable("p");
};

TEST_F(Jets, BracketsAndSpaces) {
  EXPECT_EQ(space.dimension(), 45);
  EXPECT_EQ(space.order(), 8);
  EXPECT_EQ(poisson_bracket(q * q * p, p * p), 4 * q * p * p);
  EXPECT_EQ(integral(3 * q * q, "q"), pow(q, 3));
  EXPECT_EQ(integral(q, "p"), q * p);
  EXPECT_NEAR(pow(2 + q, 0.3).coefficient({1, 0}), 0.3 * std::pow(2, -0.7), 1e-15);
  EXPECT_ERROR(InputError, "different spaces", q + JetSpace(space.ring(), Truncation::degree(5)).variable("q"));
  EXPECT_EQ(q + JetSpace(space.ring(), space.truncation()).variable("p"), q + p);
  EXPECT_ERROR(InputError, "infinitely many", JetSpace(space.ring(), Truncation::caps({3, std::nullopt})));
  EXPECT_ERROR(ResourceError, "too large", JetSpace(space.ring(), Truncation::degree(100'000)));
  EXPECT_THROW(1 / q, MathError);
  EXPECT_THROW(sqrt(q * q), MathError);
  EXPECT_THROW(asin(1 + q), MathError);
  EXPECT_THROW(q / 0, DivisionByZero);

  const JetSpace other(Ring<double>({"r", "q"}), Truncation::degree(2));
  EXPECT_EQ(other.jet(pow(1 + q, 4)), pow(1 + other.variable("q"), 4));
  EXPECT_ERROR(InputError, "'p'", other.jet(p));
}

TEST_F(Jets, AreNumbers) {
  Jet<double> sum;
  EXPECT_EQ(sum, 0);
  sum += q;
  EXPECT_EQ(sum.space(), space);
  sum = 2;
  EXPECT_EQ(sum, space.constant(2));
  EXPECT_EQ(sum.space(), space);
  EXPECT_EQ(Jet<double>(3) * q + sqrt(Jet<double>(0)), 3 * q);
  EXPECT_EQ(Jet<double>(3).coefficient({0, 0}), 3);
  EXPECT_TRUE(q < 1 && 1 + p > q && -1 <= q && q <= p && q != p);
  EXPECT_EQ(abs(q - 1), 1 - q);
  EXPECT_EQ(std::max(q, p + 1), p + 1);
  EXPECT_EQ(static_cast<double>(+q + 4), 4);
  EXPECT_FALSE(isfinite(q * 1e300 * 1e300));
  std::vector<Jet<Rational>> exact(2);
  exact[1] = 1;
  EXPECT_EQ(exact[0] + exact[1] / 2, Rational(1, 2));

  Jet<double> moved = q;
  sum = std::move(moved);
  EXPECT_ERROR(InputError, "moved from", moved + 1);  // NOLINT(bugprone-use-after-move)
}

TEST_F(Jets, TakeFunctionsOfTwo) {
  for (const double angle : {0.1, 1.5, 3.0, -2.0}) {
    const auto [s, c] = sincos(angle + q);
    EXPECT_LT((atan2((2 + p) * s, (2 + p) * c) - angle - q).norm(), 1e-14);
    for (const double size : {1.0, 1e200, 1e-200})
      EXPECT_LT((hypot((2 + p) * s * size, (2 + p) * c * size) / size - 2 - p).norm(), 1e-14);
  }
  EXPECT_THROW(atan2(q, p), MathError);
  EXPECT_LT((pow(2, q) - exp(std::log(2) * q)).norm(), 1e-16);
  EXPECT_EQ(pow(q - 1, Jet<double>(2)), q * q - 2 * q + 1);
  EXPECT_EQ(taylor(5 + q + p * p, std::vector(20, 1.0)), 1 / (1 - q - p * p));
  EXPECT_EQ(taylor(Series((5 + q).polynomial()), {1, 0, 3}).truncate(8), (1 + 3 * q * q).polynomial());
}

TEST_F(Jets, ComeApart) {
  Jet<double> f = 2 + 3 * q * q;
  f.set_coefficient({1, 4}, -4);
  f.set_coefficient({0, 1}, 1);
  EXPECT_EQ(f, 2 + p + 3 * q * q - 4 * q * pow(p, 4));
  EXPECT_ERROR(InputError, "drops", f.set_coefficient({9, 0}, 1));
  EXPECT_EQ(f.terms().size(), 4);
  EXPECT_EQ(space.ring().from_terms(f.terms()), f.polynomial());
  EXPECT_EQ(f.homogeneous_part(2), 3 * q * q);
  EXPECT_EQ(f.homogeneous_part(20), 0);
  EXPECT_EQ(f.truncate(1), 2 + p);
  EXPECT_EQ(f.gradient(), (std::vector{0.0, 1.0}));
  EXPECT_EQ((f + 5 * q * p).hessian(), (std::vector<std::vector<double>>{{6, 5}, {5, 0}}));
  EXPECT_EQ(jacobian<double>({f, 7}), (std::vector<std::vector<double>>{{0, 1}, {0, 0}}));
  for (const FileFormat format : {FileFormat::binary, FileFormat::text, FileFormat::dace}) {
    std::ostringstream file;
    write(file, std::vector{f, q}, format);
    EXPECT_EQ(space.parse_all(Text(file.str())), (std::vector{f, q}));
  }
}

TEST_F(Jets, HaveSizes) {
  const auto f = 3 * q * q - 4 * p;
  EXPECT_EQ(f.norm(), 4);
  EXPECT_EQ(f.norm(1), 7);
  EXPECT_EQ(f.norm(2), 5);
  EXPECT_EQ(f.order_norms(), (std::vector<double>{0, 4, 3, 0, 0, 0, 0, 0, 0}));
  EXPECT_THROW((void)f.norm(0), InputError);
  const auto [low, high] = f.bound();
  EXPECT_TRUE(low <= -4 && low > -4.001 && high >= 7 && high < 7.001);
  EXPECT_NEAR(f.bound({{1, 2}, {-1, 0}}).first, 3, 1e-12);
  EXPECT_THROW((void)f.bound({{1, 0}, {0, 0}}), InputError);
  EXPECT_NEAR((1 / (1 - q / 2)).truncation_error(0.5), std::pow(0.25, 9), 1e-15);
  EXPECT_EQ(space.constant(3).truncation_error(), 0);
  EXPECT_EQ((7000 + 100 * q).truncation_error(), 0);
  EXPECT_EQ((q + 5 * q * q * p).truncation_error(), 0);
  // The terms that should be zero are rounding errors here.
  EXPECT_NEAR(sin(std::numbers::pi + q / 2).truncation_error() / sin(q / 2).truncation_error(), 1, 1e-9);
  EXPECT_NEAR(sin(std::numbers::pi / 2 + q / 2).truncation_error() / cos(q / 2).truncation_error(), 1, 1e-9);
}

TEST_F(Jets, KeepParametersOutOfBrackets) {
  const Ring<double> ring({"x", "p", "k", "m"});
  const Truncation capped = Truncation::degree(3).with_group({2, 3}, 1);
  const auto v = JetSpace(ring, capped).variables();
  EXPECT_EQ(poisson_bracket(v[2] * v[0], v[3] * v[1]), 0);
  EXPECT_EQ(poisson_bracket(v[2] * v[0], v[1]), v[2]);
  EXPECT_EQ(poisson_bracket(v[2], v[3], {{"k", "m"}}), 1);
  EXPECT_ERROR(InputError, "name the pairs", poisson_bracket(ring.variable(2), ring.variable(3), {}, capped));
}

TEST_F(Jets, RefuseAnInverseThatHasLostItsDigits) {
  const auto t = JetSpace(Ring<double>({"t"}), Truncation::degree(10)).variable(0);
  EXPECT_ERROR(MathError, "subtract the constant", invert(std::vector{100 + t + t * t}));
  EXPECT_NEAR(evaluate(invert(std::vector{0.5 + t + t * t})[0], {0.501001}), 0.001, 1e-11);
  EXPECT_EQ(invert(std::vector{1e9 + 2 * t})[0], t / 2 - 5e8);
}

TEST_F(Jets, AreRefusedBeforeTheyTakeTheMemory) {
  const Ring<double> ring({"a", "b", "c", "d", "e", "f", "g", "h", "i", "j"});
  EXPECT_ERROR(ResourceError, "over 16777216 monomials", JetSpace(ring, Truncation::degree(25)));
  EXPECT_ERROR(ResourceError, "monomials", JetSpace(Ring<double>({"a", "b"}), Truncation::degree(10'000, {1, 2})));
  const Truncation capped = Truncation::degree(25).with_group({1, 2, 3, 4, 5, 6, 7, 8, 9}, 1);
  EXPECT_EQ(JetSpace(ring, capped).dimension(), 26 + 9 * 25);
  const auto t = JetSpace(Ring<Rational>({"t"}), Truncation::degree(2)).variable(0);
  EXPECT_THROW(pow(t + 2, std::int64_t{1} << 62), ResourceError);
  EXPECT_EQ(pow(t - 1, std::int64_t{1} << 62).coefficient({1}), -(std::int64_t{1} << 62));
}

TEST_F(Jets, FlowAlongFields) {
  EXPECT_LT((lie_exponential(-0.15 * (q * q + p * p), q) - std::cos(0.3) * q - std::sin(0.3) * p).norm(), 1e-15);
  EXPECT_EQ(lie_exponential(q * q * q, p), p + 3 * q * q);
  EXPECT_LT((lie_exponential(std::vector{q * q}, q) - q / (1 - q)).norm(), 1e-15);
  EXPECT_LT((lie_exponential(-30 * (q * q + p * p), q) - std::cos(60) * q - std::sin(60) * p).norm(), 1e-12);
  EXPECT_ERROR(MathError, "shorter steps", lie_exponential(1e6 * (q * q + p * p), q));
  // Each coefficient is right, however small it is beside the others.
  const auto squeezed = lie_exponential(25 * q * p, q + p + q * q * q);
  EXPECT_NEAR(squeezed.coefficient({1, 0}) / std::exp(-25), 1, 1e-10);
  EXPECT_NEAR(squeezed.coefficient({3, 0}) / std::exp(-75), 1, 1e-10);
  EXPECT_NEAR(lie_exponential(std::vector{-25 * q}, q + 1e40 * p).coefficient({1, 0}) / std::exp(-25), 1, 1e-10);
  const auto x = JetSpace(Ring<Rational>({"x"}), Truncation::degree(5)).variable(0);
  EXPECT_EQ(lie_exponential(std::vector{x * x}, x), x / (1 - x));
  EXPECT_ERROR(MathError, "does not end", lie_exponential(std::vector{x}, x));
}

TEST_F(Jets, MakeTheirTablesOnSeveralThreadsAtOnce) {
  std::array<Jet<double>, 3> results;
  {
    std::vector<std::jthread> threads;
    threads.reserve(results.size());
    for (Jet<double>& result : results) threads.emplace_back([&] { result = exp(q) * sin(q + p); });
  }
  for (const Jet<double>& result : results) EXPECT_EQ(result, exp(q) * sin(q + p));
}

}  // namespace
}  // namespace sumset::test
