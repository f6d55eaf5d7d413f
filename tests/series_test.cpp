#include <gtest/gtest.h>

#include <sstream>
#include <thread>

#include "tests/support/products.hpp"

namespace sumset::test {
namespace {

const Ring<Rational> kPlane({"x", "y"});

/// Taylor's formula, with the k-th coefficient from `coefficient`.
template <class Coefficient>
Polynomial<Rational> taylor(const Polynomial<Rational>& f, const Truncation& truncation, Coefficient coefficient) {
  auto sum = f.ring().zero();
  auto power = f.ring().one();
  for (int k = 0; !power.is_zero(); ++k, power = multiply(power, f, truncation)) sum += power * coefficient(k);
  return sum;
}

Rational over_factorial(int k) { return k == 0 ? 1 : over_factorial(k - 1) / k; }
Rational binomial(const Rational& a, int k) { return k == 0 ? 1 : binomial(a, k - 1) * (a - (k - 1)) / k; }

/// The same function in text, on a lazy series and on a jet.
template <class Function>
void expect_everywhere(const std::string& text, const Truncation& truncation, const Polynomial<Rational>& expected,
                       Function function) {
  const std::string argument = "(x - 2*x*y + y^2/3)";
  std::string filled = text;
  for (size_t at = 0; (at = filled.find('#')) != std::string::npos;) filled.replace(at, 1, argument);
  EXPECT_EQ(kPlane.parse(filled, truncation), expected) << text;
  EXPECT_EQ(function(Series(kPlane.parse(argument))).truncate(truncation), expected) << text;
  EXPECT_EQ(function(JetSpace(kPlane, truncation).jet(kPlane.parse(argument))).polynomial(), expected) << text;
}

TEST(Functions, AgreeWithTaylorsFormulaUnderEveryTruncation) {
  for (const Truncation& t : {Truncation::degree(7), Truncation::degree(9, {2, 1}), Truncation::caps({3, 4}),
                              Truncation::degree(8).with_ideal({{2, 2}, {5, 0}})}) {
    const auto f = kPlane.parse("x - 2*x*y + y^2/3", t);
    const auto sign = [](int k) { return k % 2 == 0 ? 1 : -1; };
    const auto sine = taylor(f, t, [&](int k) { return k % 2 * sign(k / 2) * over_factorial(k); });
    const auto cosine = taylor(f, t, [&](int k) { return (1 - k % 2) * sign(k / 2) * over_factorial(k); });
    expect_everywhere("exp#", t, taylor(f, t, over_factorial), [](const auto& s) { return exp(s); });
    expect_everywhere("sin#", t, sine, [](const auto& s) { return sin(s); });
    expect_everywhere("cos#", t, cosine, [](const auto& s) { return cos(s); });
    expect_everywhere("tan#*cos#", t, sine, [](const auto& s) { return tan(s) * cos(s); });
    expect_everywhere("atan(tan#)", t, f, [](const auto& s) { return atan(tan(s)); });
    expect_everywhere("log(1+#)", t, taylor(f, t, [&](int k) { return k == 0 ? 0 : Rational(-sign(k), k); }),
                      [](const auto& s) { return log(1 + s); });
    expect_everywhere("sqrt(4+4*#)", t,
                      2 * taylor(f, t,
                                 [](int k) {
                                   return binomial({1, 2}, k);
                                 }),
                      [](const auto& s) { return sqrt(4 + 4 * s); });
    expect_everywhere("(8+8*#)^(-2/3)", t,
                      taylor(f, t,
                             [](int k) {
                               return binomial({-2, 3}, k);
                             }) /
                          4,
                      [](const auto& s) { return pow(8 + 8 * s, Rational(-2, 3)); });
    expect_everywhere("#/(2-#)", t, taylor(f / 2, t, [](int k) { return k == 0 ? 0 : 1; }),
                      [](const auto& s) { return s / (2 - s); });
    expect_everywhere("(1+#)^-3", t, taylor(f, t, [](int k) { return binomial(-3, k); }),
                      [](const auto& s) { return pow(1 + s, -3); });
  }
}

TEST(Functions, WithoutAnExpansionAreMathErrors) {
  for (const char* text : {"1/(x+y)", "log(x)", "exp(1+x)", "sqrt(2+x)", "sqrt(x)", "(-1+x)^(1/2)"}) {
    EXPECT_THROW((void)kPlane.parse(text, Truncation::degree(3)), MathError) << text;
  }
  EXPECT_ERROR(MathError, "infinitely many", kPlane.parse("1/(1-x-y)", Truncation::caps({2, std::nullopt})));
  EXPECT_ERROR(ParseError, "degree", kPlane.parse("exp(x)"));
  EXPECT_THROW((void)Ring<Modular>({"x"}, Modulus{3}).parse("exp(x)", Truncation::degree(3)), MathError);
  EXPECT_EQ(kPlane.parse("1/(1-x^1000000000)", Truncation::degree(2'500'000'000)).size(), 3);
  EXPECT_EQ(kPlane.parse("1/(1-x*y)", Truncation::caps({2, std::nullopt})), kPlane.parse("1 + x*y + x^2*y^2"));
}

TEST(Functions, KeepTheirTermsAtAnyScale) {
  const Ring<double> ring({"x"});
  const Truncation three = Truncation::degree(3);
  const auto expect = [&](const std::string& text, double c, double factor, std::array<double, 3> terms,
                          auto function) {
    const auto f = ring.parse("1 + x") * c;
    std::string filled = text;
    filled.replace(text.find('#'), 1, "(" + f.to_string() + ")");
    for (const auto& found : {ring.parse(filled, three), function(Series(f)).truncate(three),
                              function(JetSpace(ring, three).jet(f)).polynomial()}) {
      for (int k = 1; k <= 3; ++k) EXPECT_NEAR(found.coefficient({k}) / factor, terms[k - 1], 1e-13) << filled;
    }
  };
  for (const double c : {1e170, 1e-170, 1e190, 1e-190}) {
    expect("1/#", c, 1 / c, {-1, 1, -1}, [](const auto& f) { return 1 / f; });
    expect("log#", c, 1, {1, -0.5, 1.0 / 3}, [](const auto& f) { return log(f); });
    expect("sqrt#", c, std::sqrt(c), {0.5, -0.125, 0.0625}, [](const auto& f) { return sqrt(f); });
    expect("#^(3/2)", c, c * std::sqrt(c), {1.5, 0.375, -0.0625}, [](const auto& f) { return pow(f, 1.5); });
    expect("#^(-3/2)", c, 1 / c / std::sqrt(c), {-1.5, 1.875, -2.1875}, [](const auto& f) { return pow(f, -1.5); });
  }
  expect("atan#", 1e170, 1e-170, {1, -1, 1}, [](const auto& f) { return atan(f); });
  expect("1e-281/#", 1e19, 1e-300, {-1, 1, -1}, [](const auto& f) { return 1e-281 / f; });
  expect("log#", 0x1p-1060, 1, {1, -0.5, 1.0 / 3}, [](const auto& f) { return log(f); });
  EXPECT_ERROR(MathError, "constant term -1e-09", ring.parse("log(x - 1e-9)", three));
}

TEST(Functions, NewtonAgreesWithTheRecurrence) {
  const Ring<Modular> line({"x"}, Modulus{1'000'003});
  const Ring<Modular> plane({"x", "unused"}, Modulus{1'000'003});
  for (const char* text : {"(1+x^7)/(3-x-5*x^2)", "exp(x+2*x^3-x^90)", "log(1+x-x^2)"}) {
    for (const int degree : {200, 511, 700})
      EXPECT_TRUE(line.parse(text, Truncation::degree(degree)) ==
                  line.convert(plane.parse(text, Truncation::degree(degree))))
          << text;
  }
  EXPECT_EQ(Ring<Integer>({"x"}).parse("1/(1-2*x)", Truncation::degree(300)).coefficient({300}), pow(Integer(2), 300));
}

TEST(LazySeries, RelaxedProductsAgreeInAnyOrderOfAsking) {
  const Ring<Modular> ring({"x"}, Modulus{1'000'003});
  const Series x(ring.variable("x"));
  const auto catalan = Series<Modular>::recursive(ring, [&](const auto& t) { return 1 + x * t * t; });
  const auto expected = ring.parse("2/(1 + sqrt(1 - 4*x))", Truncation::degree(700));
  EXPECT_TRUE(catalan.truncate(700) == expected);
  const auto square = multiply(expected, expected + ring.parse("x^3"), Truncation::degree(700));
  const Series<Modular> f = exp(log(Series(expected)));
  const auto product = f * (f + pow(x, 3));
  for (const int degree : {3, 40, 41, 42, 300, 333, 17, 700})
    EXPECT_EQ(product.coefficient({degree}), square.coefficient({degree})) << degree;
  EXPECT_TRUE(product.truncate(700) == square);

  const auto wide = exp(Series(kPlane.parse("x - y"))) * exp(Series(kPlane.parse("y")));
  (void)wide.truncate(64);
  EXPECT_EQ(wide.homogeneous_part(67), kPlane.parse("x^67") * over_factorial(67));
}

TEST(LazySeries, EquationsThatDetermineTheirTerms) {
  const Series x(kPlane.variable("x"));
  const Series y(kPlane.variable("y"));
  using S = Series<Rational>;
  const auto trees = kPlane.parse("x + x^2*y + 2*x^3*y^2");
  EXPECT_EQ(S::recursive(kPlane, [&](const S& t) { return x + t * t * y; }).truncate(5), trees);
  EXPECT_EQ(S::recursive(kPlane, [&](const S& t) { return x + t * ((exp(y) - 1) * t); }).truncate(3),
            truncate(trees, Truncation::degree(3)));
  EXPECT_EQ(S::recursive(kPlane, 0, [&](const S& t) { return x + t * t; }).coefficient({5, 0}), 14);
  EXPECT_EQ(S::recursive(kPlane, [&](const S& t) { return x / (1 - t); }).coefficient({5, 0}), 14);
  EXPECT_EQ(S::recursive(kPlane, [&](const S& t) { return x * exp(t); }).coefficient({4, 0}), Rational(64, 24));
  EXPECT_EQ(S::recursive(kPlane, [&](const S& t) { return 1 + integral(t, "x"); }).truncate(9), exp(x).truncate(9));
  EXPECT_ERROR(MathError, "does not determine",
               S::recursive(kPlane, [&](const S& t) { return x + t * t; }).truncate(1));
  EXPECT_ERROR(MathError, "does not determine",
               S::recursive(kPlane, [&](const S& t) { return x * derivative(t, "x"); }).truncate(1));
  EXPECT_ERROR(MathError, "does not satisfy",
               S::recursive(kPlane, 2, [&](const S& t) { return x + t * t; }).truncate(1));
}

TEST(LazySeries, LongChainsNeedNoStack) {
  const Series x(kPlane.variable("x"));
  Series sum = x;
  for (int k = 1; k < 100'000; ++k) sum += x;
  EXPECT_EQ(sum.coefficient({1, 0}), 100'000);
}

TEST(LazySeries, ManyThreadsRead) {
  const Series x(kPlane.variable("x"));
  const Series y(kPlane.variable("y"));
  const auto equation = [&](const auto& t) { return sin(x) + y * t * t / (1 - x); };
  const auto expected = Series<Rational>::recursive(kPlane, equation).truncate(14);
  const auto shared = Series<Rational>::recursive(kPlane, equation);
  std::vector<std::jthread> readers;
  for (int degree = 7; degree <= 14; ++degree) {
    readers.emplace_back(
        [&, degree] { EXPECT_TRUE(shared.truncate(degree) == truncate(expected, Truncation::degree(degree))); });
  }
}

TEST(Isa, JetsAgreeWithTruncatedPolynomials) {
  for (std::uint64_t seed = 0; seed < scaled(60) && !HasFailure(); ++seed) {
    Generator random(seed, Shape::dense);
    const Setting setting{seed % 3 == 0 ? random.setting().domain : Domain::real, random.setting().modulus,
                          random.setting().order, 1 + seed % 5};
    const auto degree = static_cast<std::int64_t>(random.below(24 / setting.variables + 2));
    const Truncation truncation = seed % 2 == 0
                                      ? Truncation::degree(degree)
                                      : Truncation::degree(degree).with_ideal({Exponents(setting.variables, 2)});
    with_ring(setting, [&](const auto& ring) {
      const auto dense = [&] {
        auto sum = ring.constant(static_cast<int>(random.below(5)));
        for (const std::string& name : ring.variables())
          sum += ring.variable(name) * static_cast<int>(random.below(3) + 1);
        return pow(sum, std::min<std::int64_t>(degree, 6), truncation) + pow(ring.variable(0), degree / 2, truncation);
      };
      const auto f = dense();
      const auto g = dense();
      const JetSpace space(ring, truncation);
      EXPECT_TRUE((space.jet(f) * space.jet(g) - 2 * space.jet(f)).polynomial() == multiply(f, g - 2, truncation))
          << seed;
      EXPECT_TRUE(derivative(space.jet(f), "x1").polynomial() == derivative(f, "x1")) << seed;
    });
  }
}

TEST(Jets, BracketsAndSpaces) {
  const JetSpace space(Ring<double>({"q", "p"}), Truncation::degree(6));
  const auto q = space.variable("q");
  const auto p = space.variable("p");
  EXPECT_EQ(space.dimension(), 28);
  EXPECT_EQ(poisson_bracket(q * q * p, p * p), 4 * q * p * p);
  EXPECT_EQ(integral(3 * q * q, "q"), pow(q, 3));
  EXPECT_NEAR(pow(2 + q, 0.3).coefficient({1, 0}), 0.3 * std::pow(2, -0.7), 1e-15);
  EXPECT_ERROR(InputError, "different spaces", q + JetSpace(space.ring(), Truncation::degree(5)).variable("q"));
  EXPECT_ERROR(InputError, "infinitely many", JetSpace(space.ring(), Truncation::caps({3, std::nullopt})));
  EXPECT_THROW(1 / q, MathError);
}

TEST(Maps, ComposeInvertAndEvaluate) {
  const Map<Rational> f{kPlane.parse("2*x + y + x*y^2 - y^3/4"), kPlane.parse("x - 3*y + x^2*(1 + y)^3")};
  const Map<Rational> g{kPlane.parse("1/2 + x*y"), kPlane.parse("x - y^7")};
  const Truncation six = Truncation::degree(6);
  const Ring<double> reals(kPlane.variables());
  const auto rounded = [&](const Map<Rational>& map) {
    return Map<double>{reals.convert(map[0]), reals.convert(map[1])};
  };
  for (const Map<Rational>& inner : {f, g}) {
    const Map<Rational> composed = compose(f, inner, six);
    for (const int k : {0, 1}) EXPECT_EQ(composed[k], substitute(f[k], {{"x", inner[0]}, {"y", inner[1]}}, six));
    EXPECT_EQ(compose(rounded(f), rounded(inner), six), rounded(composed));
  }
  EXPECT_EQ(compose(f, invert(f, six), six), (Map<Rational>{kPlane.variable(0), kPlane.variable(1)}));
  EXPECT_EQ(invert(Map<Rational>{kPlane.parse("x + x*y")}, Truncation::degree(2))[0], kPlane.parse("x - x*y"));
  EXPECT_ERROR(MathError, "singular",
               invert(Map<Rational>{kPlane.parse("x + y"), kPlane.parse("2*x + 2*y + x^2")}, six));
  EXPECT_ERROR(MathError, "constant term", invert(g, six));

  std::vector<std::vector<double>> points;
  points.reserve(37);
  for (int k = 0; k < 37; ++k) points.push_back({k / 4.0, 2.0 - k});
  const auto values = evaluate(rounded(g), points);
  for (std::size_t k = 0; k < points.size(); ++k) EXPECT_EQ(values[k][1], evaluate(rounded(g)[1], points[k]));
  EXPECT_EQ(evaluate(f, {{1, 2}})[0], (std::vector<Rational>{6, 22}));
}

TEST(Partition, AgreesWithTheDirectProduct) {
  const auto f = fateman(7).first;
  const auto g = f + 1;
  for (const int degree : {0, 1, 5, 8, 13}) {
    Plan ran;
    EXPECT_TRUE(
        multiply(f, g, Truncation::degree(degree), {.engine = Engine::partition, .threads = 3, .report = &ran}) ==
        truncate(f * g, Truncation::degree(degree)));
    EXPECT_EQ(ran.engine, Engine::partition);
  }
  EXPECT_ERROR(InputError, "total degree", multiply(f, g, {.engine = Engine::partition}));
}

}  // namespace
}  // namespace sumset::test
