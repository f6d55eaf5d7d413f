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

TEST(Functions, CancelWhereTheyCan) {
  const auto expect = [](const char* text, const Truncation& truncation, const char* expected) {
    EXPECT_EQ(kPlane.parse(text, truncation), kPlane.parse(expected)) << text;
  };
  const Truncation four = Truncation::degree(4);
  for (const char* text : {"sin(x)/x", "1/x*sin(x)", "x^-1*sin(x)", "sin(x)^3/x/(x*sin(x)^2)*x", "x^99*sin(x)/x^100",
                           "s = sin(x)/x; 1/(1/s)"})
    EXPECT_EQ(kPlane.parse_all(Text(text), four).back(), kPlane.parse("1 - x^2/6 + x^4/120")) << text;
  expect("(sin(x)/x - 1)/x^2", four, "-1/6 + x^2/120 - x^4/5040");
  expect("sin(x+y)/(x+y)", Truncation::degree(2), "1 - (x+y)^2/6");
  expect("(x*y + y^3)/(x + y^2)", four, "y");
  expect("sqrt(x^2 + x^3)", Truncation::degree(3), "x + x^2/2 - x^3/8");
  expect("(8*x^6*y^3)^(1/3) + x^2/sqrt(x^4)", four, "2*x^2*y + 1");
  expect("(exp(x*y) - 1)/x", Truncation::caps({1, 2}), "y + x*y^2/2");
  expect("(exp(x*y) - 1)/x", Truncation::degree(1, {1, 0}), "y + x*y^2/2");
  expect("sqrt(0) + cbrt(8) + ln(1)*x", four, "2");
  EXPECT_ERROR(InputError, "weight", kPlane.laurent().parse("(x + 1/x)^3", four));
  for (const char* text : {"cos(x)/x", "y/x", "x/(x+y)", "1/(x-x)", "x/(sin(x)^2 + cos(x)^2 - 1)", "(x+y)^-1"})
    EXPECT_THROW((void)kPlane.parse(text, four), DivisionByZero) << text;
  for (const char* text : {"sqrt(x)", "sqrt(x^2 + y^2)", "sqrt(x^2 + y^3)"})
    EXPECT_THROW((void)kPlane.parse(text, four), MathError) << text;

  const Ring<double> reals({"x", "y"});
  EXPECT_TRUE(chop(reals.parse("sin(x/3+y)/(x/3+y) - 1 + (x/3+y)^2/6 - (x/3+y)^4/120", four), 1e-15).is_zero());

  const Series x(kPlane.variable("x"));
  const Series y(kPlane.variable("y"));
  const auto bernoulli = x / (exp(x) - 1);
  for (const auto& [degree, number] : {std::pair(0, Rational(1)), {1, Rational(-1, 2)}, {12, Rational(-691, 2730)}})
    EXPECT_EQ(bernoulli.coefficient({degree, 0}), number * over_factorial(degree));
  EXPECT_EQ((sin(x + y) / (x + y)).truncate(4), kPlane.parse("sin(x+y)/(x+y)", four));
  EXPECT_EQ(sqrt(1 - cos(2 * x) - x * x).truncate(4), kPlane.parse("x - x^3/3"));
  EXPECT_THROW((void)(cos(x) / x).truncate(2), DivisionByZero);
  EXPECT_THROW((void)(x / (x - x)).truncate(2), DivisionByZero);
}

TEST(Functions, TakeSeriesAsExponents) {
  const Truncation four = Truncation::degree(4);
  const auto expected = kPlane.parse("exp(-y*log(1+x))", four);
  EXPECT_EQ(kPlane.parse("(1+x)^(-y)", four), expected);
  EXPECT_EQ(pow(Series(kPlane.parse("1+x")), Series(kPlane.parse("-y"))).truncate(4), expected);
  const JetSpace space(kPlane, four);
  EXPECT_EQ(pow(1 + space.variable(0), -space.variable(1)).polynomial(), expected);
  EXPECT_EQ(Text("(1+x)^y").domain(), Domain::rational);
  EXPECT_ERROR(ParseError, "exponent", kPlane.parse("(1+x)^y"));
  EXPECT_NEAR(Ring<double>({"x"}).parse("2^x + x^2*(1+x)^sqrt(2)", four).coefficient({3}),
              std::pow(std::log(2), 3) / 6 + std::sqrt(2), 1e-15);
}

TEST(Functions, OfIntegersAreVariablesWhereARingHasThem) {
  const Text text("sinh(1)^2*x + acos(-1)");
  EXPECT_EQ(text.variables().size(), 3);
  EXPECT_EQ(Ring<Integer>(text.variables()).parse(text, 0, Truncation::degree(3)).degree(), 3);
  const Truncation one = Truncation::degree(1);
  const auto f = Ring<double>(text.variables(one)).parse(text, 0, one);
  EXPECT_DOUBLE_EQ(f.coefficient({1}), std::sinh(1) * std::sinh(1));
  EXPECT_EQ(f.coefficient({0}), std::acos(-1));
}

TEST(Functions, DivideByShortSeries) {
  std::string partitions = "1";
  for (int k = 1; k <= 100; ++k) partitions += "/(1-x^" + std::to_string(k) + ")";
  const Ring<Rational> line({"x"});
  const Truncation hundred = Truncation::degree(100);
  EXPECT_EQ(line.parse(partitions, hundred).coefficient({100}), 190569292);
  const auto f = line.parse("exp(x)", hundred);
  const auto g = line.parse("3 - x/2 + 7*x^5");
  EXPECT_EQ(multiply(divide_series(f, g, hundred), g, hundred), f);
}

TEST(LazySeries, Compose) {
  const Series x(kPlane.variable("x"));
  const Series y(kPlane.variable("y"));
  const Ring<Rational> line({"t"});
  const Series t(line.variable("t"));
  EXPECT_EQ(compose(exp(t), {sin(x) + y * y}).truncate(7), exp(sin(x) + y * y).truncate(7));
  EXPECT_EQ(compose(1 / (1 - x - y), {t * t, tan(t)}).truncate(20), (1 / (1 - t * t - tan(t))).truncate(20));
  EXPECT_EQ(compose(Series(line.parse("t^3")), {cos(x)}).truncate(6), pow(cos(x), 3).truncate(6));
  EXPECT_THROW((void)compose(exp(t), {cos(x)}).truncate(2), MathError);
  EXPECT_ERROR(InputError, "components", compose(exp(x), {t}));
  // Wedderburn and Etherington's numbers, and Catalan's.
  const auto trees =
      Series<Rational>::recursive(line, 0, [&](const auto& w) { return t + (w * w + compose(w, {t * t})) / 2; });
  EXPECT_EQ(trees.coefficient({12}), 451);
  const auto catalan =
      Series<Rational>::recursive(line, 0, [&](const auto& c) { return t + compose(Series(line.parse("t^2")), {c}); });
  EXPECT_EQ(catalan.coefficient({11}), 16796);
}

TEST(LazySeries, LeaveVariablesOfWeightZeroFree) {
  const Series x(kPlane.variable("x"));
  const Series y(kPlane.variable("y"));
  for (const Truncation& free : {Truncation::degree(5, {1, 0}), Truncation::caps({5, std::nullopt})}) {
    EXPECT_EQ((y * y * exp(x * (1 + y)) / (1 - x * y)).truncate(free), kPlane.parse("y^2*exp(x*(1+y))/(1-x*y)", free));
    const auto motzkin =
        Series<Rational>::recursive(kPlane, [&](const auto& m) { return 1 + x * y * m + x * x * m * m; });
    EXPECT_EQ(motzkin.truncate(free), truncate(motzkin.truncate(10), free));
    EXPECT_THROW((void)exp(y).truncate(free), MathError);
    EXPECT_THROW((void)Series<Rational>::recursive(kPlane, [&](const auto& s) { return x + y * s; }).truncate(free),
                 MathError);
  }
  const Truncation free = Truncation::degree(3, {1, 0});
  EXPECT_EQ((derivative(sin(x * y), "x") + sin(x * y) / x).truncate(free), kPlane.parse("2*y - 2/3*x^2*y^3"));
  EXPECT_EQ(compose(exp(x + y), {x * y, x}).truncate(free), kPlane.parse("exp(x*y + x)", free));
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
    EXPECT_EQ(ran.intervals, 2 * f.ring().variables().size() + 1);
    EXPECT_TRUE(multiply(g, g, Truncation::degree(degree), {.engine = Engine::partition, .report = &ran}) ==
                truncate(g * g, Truncation::degree(degree)));
    EXPECT_EQ(ran.intervals, f.ring().variables().size() + 1);
  }
  EXPECT_ERROR(InputError, "total degree", multiply(f, g, {.engine = Engine::partition}));
}

}  // namespace
}  // namespace sumset::test
