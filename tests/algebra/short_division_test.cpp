// Division by a divisor of few terms.

#include <gtest/gtest.h>

#include "tests/support/flint.hpp"
#include "tests/support/random_rings.hpp"

namespace sumset::test {
namespace {

TEST(ShortDivisions, AgreeWithFlintAndWithTheHeap) {
  std::size_t compared = 0;
  for_random_rings(
      600,
      [&](Generator& random, const auto& ring) {
        const Setting& setting = random.setting();
        random.keep_exponents_low();
        const Reference a = random.polynomial(60);
        const Reference b = random.polynomial(random.pick({2, 5, 30}));
        const auto f = from_reference(ring, a);
        const auto g = from_reference(ring, b);
        if (b.empty() || setting.domain == Domain::real) return;
        try {
          (void)divide(f, g, {.engine = Engine::heap, .memory = 300'000});
        } catch (const ResourceError&) {
          return;  // the quotient is astronomical
        } catch (const MathError&) {
          EXPECT_EQ(setting.domain, Domain::modular);  // the leading coefficient has no inverse
          return;
        }
        ++compared;
        Plan ran;
        const auto [quotient, remainder] = divide(f, g, {.report = &ran});
        EXPECT_TRUE(a.empty() || (ran.method == Method::short_division && ran.engine == Engine::automatic));
        EXPECT_TRUE(to_reference(quotient) == flint_quotient(setting, a, b));
        EXPECT_EQ(quotient * g + remainder, f);
        EXPECT_EQ(divide_exact(f, g).has_value(), remainder.is_zero());
        EXPECT_EQ(divide_exact(f * g, g), f);
      },
      Shape::dense);
  EXPECT_GT(compared, scaled(200));
}

TEST(ShortDivisions, RejectEarlyAndWidenKeys) {
  const Ring<Integer> ring({"x", "y"});
  EXPECT_FALSE(divide_exact(ring.parse("x^(10^12) + 2"), ring.parse("x - 1")).has_value());
  EXPECT_FALSE(divide_exact(ring.parse("x^(10^12) + 1"), ring.parse("x - 2")).has_value());
  EXPECT_EQ(divide_exact(ring.parse("x^500 - 3^500*y^500"), ring.parse("x - 3*y")).value_or(ring.zero()).size(), 500);
  EXPECT_EQ(divide(ring.parse("x^5"), ring.parse("x - y^(2^31)")).remainder, ring.parse("y^(5*2^31)"));
  EXPECT_ERROR(ResourceError, "memory", divide(ring.parse("x^(10^12)"), ring.parse("x - 1"), {.memory = 1 << 20}));
}

}  // namespace
}  // namespace sumset::test
