#include <gtest/gtest.h>

#include <sumset/sumset.hpp>

// Libraries that are written for doubles. Boost is not needed for the other tests.
#include <Eigen/LU>
#if __has_include(<boost/numeric/odeint/stepper/runge_kutta4.hpp>)
#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/integrate/integrate_n_steps.hpp>
#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>
#endif

namespace sumset::test {
namespace {

using Real = Jet<double>;

TEST(GenericCode, EigenSolvesForJets) {
  const JetSpace space(Ring<double>({"a", "b"}), Truncation::degree(4));
  const Real a = space.variable(0);
  const Real b = space.variable(1);
  Eigen::Matrix<Real, 3, 3> matrix;
  matrix << a, 1, 0, 2 + b, 0, a * b, 0, b, 3;
  const Eigen::Matrix<Real, 3, 1> wanted(1 + a, 2, b);
  const Eigen::Matrix<Real, 3, 1> found = matrix.partialPivLu().solve(matrix * wanted * 2.0);
  for (int k = 0; k < 3; ++k) EXPECT_LT((found[k] - 2 * wanted[k]).norm(), 1e-14);
  EXPECT_EQ(matrix.determinant(), -a * a * b * b - 3 * (2 + b));
  EXPECT_LT((wanted.norm() - sqrt((1 + a) * (1 + a) + 4 + b * b)).norm(), 1e-14);
}

#if __has_include(<boost/numeric/odeint/stepper/runge_kutta4.hpp>)
TEST(GenericCode, OdeintIntegratesJets) {
  namespace odeint = boost::numeric::odeint;
  using State = std::vector<Real>;
  const Real x = JetSpace(Ring<double>({"x"}), Truncation::degree(5)).variable(0);
  State state{1 + x, 0};
  const auto field = [](const State& now, State& slope, double /*time*/) { slope = {-now[0] * now[0], now[0]}; };
  odeint::integrate_n_steps(odeint::runge_kutta4<State>(), field, state, 0.0, 0.005, 200);
  EXPECT_LT((state[0] - (1 + x) / (2 + x)).norm(), 1e-9);
  EXPECT_LT((state[1] - log(2 + x)).norm(), 1e-9);
}

TEST(GenericCode, OdeintControlsItsStepsByAllCoefficients) {
  namespace odeint = boost::numeric::odeint;
  const Real x = JetSpace(Ring<double>({"x"}), Truncation::degree(5)).variable(0);
  const auto field = [](const auto& now, auto& slope, double /*time*/) { slope[0] = now[0] - now[0] * now[0]; };
  const Real expected = x * std::exp(1.0) / (1 + x * std::expm1(1.0));
  std::vector<Real> some{x};
  odeint::integrate_adaptive(odeint::make_controlled<odeint::runge_kutta_dopri5<decltype(some)>>(1e-13, 1e-11), field,
                             some, 0.0, 1.0, 0.5);
  EXPECT_LT((some[0] - expected).norm(), 1e-8);
  std::array<Real, 1> one{x};
  odeint::integrate_adaptive(odeint::make_controlled<odeint::runge_kutta_fehlberg78<decltype(one)>>(1e-13, 1e-11),
                             field, one, 0.0, 1.0, 0.5);
  EXPECT_LT((one[0] - expected).norm(), 1e-8);
}
#endif

}  // namespace
}  // namespace sumset::test
