#include "algebra/evaluate/verify.hpp"

#include <gtest/gtest.h>

#include "algebra/elimination/steps.hpp"
#include "tests/support/calls.hpp"
#include "tests/support/products.hpp"

namespace sumset::test {
namespace {

using namespace detail;

template <class C>
void verify(const Polynomial<C>& f, const Polynomial<C>& g, const Polynomial<C>& claimed) {
  const PolynomialRing& ring = Access::context(f);
  verify_product({ring, Cutoff(ring, Truncation::none()), {}}, Access::terms(f), Access::terms(g),
                 Access::terms(claimed));
}

TEST(Verification, PassesWhatIsRightAndFindsOneWrongTerm) {
  for (u64 seed = 0; seed < scaled(80) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed);
    if (random.setting().domain == Domain::real) continue;
    with_ring(random.setting(), [&](const auto& ring) {
      const auto f = from_reference(ring, random.polynomial(20));
      const auto g = from_reference(ring, random.polynomial(5));
      const auto right = multiply(f, g, {.verify = true});
      EXPECT_EQ(pow(g, 3, {.verify = true}), g * g * g);
      EXPECT_EQ(dot(std::vector{f, g}, std::vector{g, f}, {.verify = true}), right + right);
      EXPECT_ERROR(ResourceError, "verification failed", verify(f, g, right + ring.variable(0)));
    });
  }
}

TEST(Verification, SeesErrorsThatVanishAtEveryPoint) {
  const Ring<Modular> ring({"x", "y"}, Modulus{2});
  const auto f = ring.parse("x + y + 1");
  EXPECT_ERROR(ResourceError, "verification failed", verify(f, f, f));
}

TEST(Verification, CoversDivisionAndRefusesWhatItCannotCheck) {
  const auto f = Ring<Rational>({"x", "y"}).parse("(x/2 + y - 3)^5");
  EXPECT_EQ(divide(f * f + 1, f, {.verify = true}).remainder, 1);
  const auto g = f.ring().parse("(x + y + 1)^12");
  EXPECT_ERROR(
      ResourceError, "verification failed",
      divide_exact(f * g + f.ring().variable("y"), g, {.engine = Engine::heap, .assume_exact = true, .verify = true}));
  EXPECT_ERROR(InputError, "truncated", multiply(f, f, Truncation::degree(3), {.verify = true}));
  const auto real = Ring<double>({"x", "y"}).convert(f);
  EXPECT_ERROR(InputError, "doubles", multiply(real, real, {.verify = true}));
}

TEST(Verification, ReachesTheStepsOfAnElimination) {
  const Ring<Integer> ring({"x", "y"});
  const PolynomialRing& context = Access::context(ring);
  const Cutoff none(context, Truncation::none());
  const Options options{.verify = true};
  EXPECT_TRUE(Steps({context, none, Execution(options)}).call.execution.verifies());
  const auto f = ring.parse("x^3 + y*x + 1");
  const auto g = ring.parse("y*x^2 - 2");
  EXPECT_EQ(resultant(f, g, "x", options), resultant(f, g, "x"));
  EXPECT_EQ(determinant(std::vector<Map<Integer>>{{f, g}, {g, f}}, options), f * f - g * g);
}

}  // namespace
}  // namespace sumset::test
