#include <gtest/gtest.h>

#include <numbers>
#include <sumset/sumset.hpp>

#include "tests/support/products.hpp"

// tests/fronts/maps_test.py compares with tracking, quadrature and mpmath. These tests use the C++ interface.
namespace sumset::test {
namespace {

TEST(Dynamics, AnOctupoleDetunes) {
  const JetSpace space(Ring<double>({"q", "k", "p"}), Truncation::degree(5), {"k"});
  const Jet<double> q = space.variable("q");
  const Jet<double> kicked = space.variable("p") - pow(q, 3);
  const auto [sine, cosine] = sincos(2 * std::numbers::pi * 0.31 + space.variable("k"));
  const JetMap<double> turn{cosine * q + sine * kicked, cosine * kicked - sine * q};
  const NormalForm form = turn.normal_form();
  EXPECT_NEAR(form.tunes[0].constant(), 0.31, 1e-15);
  EXPECT_NEAR(form.tunes[0].gradient()[0], 3 / (8 * std::numbers::pi), 1e-14);
  EXPECT_NEAR(form.tunes[0].gradient()[1], 1 / (2 * std::numbers::pi), 1e-14);
  for (const Jet<double>& f : compose(form.transformation, compose(form.normal, form.transformation.inverse())) - turn)
    EXPECT_LT(f.norm(), 1e-13);
  std::stop_source stop;
  stop.request_stop();
  EXPECT_THROW((void)turn.normal_form({.stop = stop.get_token()}), Cancelled);
}

TEST(Dynamics, ExactMaps) {
  const Ring<Rational> ring({"q", "p"});
  const JetSpace space(ring, Truncation::degree(4));
  const auto identity = JetMap<Rational>::identity(space);
  const Jet<Rational>& q = identity[0];
  const Jet<Rational>& p = identity[1];
  const JetMap<Rational> flow = lie_exponential(q * q * p, identity);
  EXPECT_EQ(flow, (JetMap<Rational>{q / (1 + q), p * pow(1 + q, 2)}));
  EXPECT_EQ(flow.log(), (JetMap<Rational>{-q * q, 2 * q * p}));
  EXPECT_EQ(lie_exponential(ring.parse("q^2*p"), ring.parse("q"), Truncation::degree(4)), flow[0].polynomial());
  const JetMap<Rational> cubic{pow(q, 3) + 2, q * p};
  EXPECT_EQ(cubic.mean({{1, 2}, {2, 5}}), (std::vector<Rational>{2, 2}));
  EXPECT_EQ(cubic.covariance({{1, 0}, {0, 5}}), (JetMap<Rational>::Table{{15, 0}, {0, 5}}));
  EXPECT_EQ(substitute(flow[1], {{"q", 2}, {"p", q + p}}), 9 * (q + p));
  EXPECT_EQ(determinant(std::vector{std::vector{q, p}, flow.components()}), q * flow[1] - p * flow[0]);
  EXPECT_EQ(dot(flow.components(), identity.components()), sum(std::vector{flow[0] * q, flow[1] * p}));
  EXPECT_EQ(space.from_coefficients(flow[0].coefficients()), flow[0]);
  EXPECT_ERROR(InputError, "component", (void)flow[2]);
}

TEST(Dynamics, OneIntegratorServesNumbersJetsAndBatches) {
  const auto field = [](double time, const auto& y) { return std::vector{y[0] * y[0] * (2 * time)}; };
  EXPECT_NEAR(integrate(field, std::vector{0.5}, {0, 1})[0], 1, 1e-9);
  const JetSpace space(Ring<double>({"x"}), Truncation::degree(4));
  const Jet<double> y = space.variable(0) + 0.5;
  EXPECT_LT((integrate(field, std::vector{y}, {0, 1}, {.relative = 1e-13})[0] - y / (1 - y)).norm(), 1e-9);
  const std::array starts{0.25, 0.5};
  const auto ends = integrate(field, JetBatch::variables(space, {starts.data(), 2, 1}), {0, 1}, {.relative = 1e-13});
  EXPECT_LT((ends[0][1] - y / (1 - y)).norm(), 1e-9);
  std::stop_source stop;
  const Options stopping{.stop = stop.get_token(), .progress = [&](double) { stop.request_stop(); }};
  EXPECT_THROW((void)integrate(field, std::vector{0.5}, {0, 1}, {}, stopping), Cancelled);
}

TEST(Dynamics, RealJetsGoIntoComplexSpaces) {
  const JetSpace real(Ring<double>({"x", "y"}), Truncation::degree(9));
  const JetSpace complex(Ring<std::complex<double>>({"y", "x"}), Truncation::degree(2));
  EXPECT_EQ(complex.jet(exp(real.variable("x"))), exp(complex.variable("x")));
  EXPECT_EQ(fmod(real.variable("y") - 7, 3), real.variable("y") - 1);
}

}  // namespace
}  // namespace sumset::test
