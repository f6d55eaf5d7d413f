#include <gtest/gtest.h>

#include "common/numbers/add_product.hpp"
#include "tests/support/products.hpp"

namespace sumset::test {
namespace {

TEST(Numbers, IntegersAgreeWithGmp) {
  Generator random(1);
  for (std::size_t round = 0; round < scaled(2000); ++round) {
    const auto size = [&] { return random.pick<std::size_t>({1, 31, 63, 64, 65, 127, 128, 129, 300, 3000}); };
    const mpz_class shared = random.one_in(3) ? random.integer(size()) : 1;
    const mpz_class x = random.integer(size()) * shared;
    const mpz_class y = random.integer(size()) * shared;
    const Integer a = to_integer(x);
    const Integer b = to_integer(y);
    ASSERT_EQ(to_mpz(a + b), x + y);
    ASSERT_EQ(to_mpz(a - b), x - y);
    ASSERT_EQ(to_mpz(a * b), x * y);
    ASSERT_EQ(to_mpz(gcd(a, b)), gcd(x, y));
    ASSERT_EQ(a < b, x < y);
    ASSERT_EQ(a.to_string(), x.get_str());
    ASSERT_EQ(Integer(x.get_str()), a);
    ASSERT_EQ(a.to_int64().has_value(), x.fits_slong_p());
    ASSERT_EQ(a.to_double(), std::strtod(x.get_str().c_str(), nullptr));
    if (y == 0) continue;
    ASSERT_EQ(to_mpz(a / b), x / y);
    ASSERT_EQ(to_mpz(a % b), x % y);
  }
}

TEST(Numbers, BadIntegersAreRefused) {
  for (const char* text : {"", "-", "1.5", "12 ", "0x10"}) EXPECT_THROW(Integer{text}, InputError) << text;
  EXPECT_THROW(Integer(1) / 0, MathError);
  EXPECT_THROW(pow(Integer(2), -1), MathError);
  EXPECT_THROW(pow(Integer(3), 100'000'000'000), ResourceError);
  EXPECT_EQ(pow(Integer(-1), -100'000'000'001), -1);
}

TEST(Numbers, RationalsAreInLowestTerms) {
  EXPECT_EQ(Rational(6, -4).to_string(), "-3/2");
  EXPECT_EQ(Rational("1/6") + Rational(1, 3), Rational(1, 2));
  EXPECT_EQ(Rational(2, 3) / Rational(-4, 3) * 2, -1);
  EXPECT_LT(Rational(-1, 2), Rational(-1, 3));
  EXPECT_THROW(Rational(1, 0), MathError);
}

TEST(Numbers, RationalsRoundToTheNearestDouble) {
  Generator random(2);
  for (std::size_t round = 0; round < scaled(1000); ++round) {
    const std::uint64_t digits = random.below(~0ULL);
    const auto places = static_cast<std::int64_t>(random.below(350));
    const double nearest = std::strtod((std::to_string(digits) + "e-" + std::to_string(places)).c_str(), nullptr);
    ASSERT_EQ(Rational(digits, pow(Integer(10), places)).to_double(), nearest);
    ASSERT_EQ(Rational::from_double(-nearest).to_double(), -nearest);
  }
}

// Limbs of all ones and of all zeros carry and borrow a long way.
TEST(Numbers, WideProductsAreAddedAsInGmp_isa) {
  Generator random(7);
  const auto limbs = [&](std::size_t size) {
    std::vector<std::uint64_t> all(size);
    const std::uint64_t usual = -random.below(2);
    for (auto& limb : all) limb = random.one_in(4) ? random.integer(64).get_ui() : usual;
    return all;
  };
  const auto value = [](const std::vector<std::uint64_t>& all) {
    mpz_class result;
    mpz_import(result.get_mpz_t(), all.size(), -1, sizeof all[0], 0, 0, all.data());
    return result;
  };
  const detail::ProductAdder adder;
  for (std::size_t round = 0; round < scaled(20'000); ++round) {
    const std::size_t most = random.one_in(200) ? 1500 : random.one_in(8) ? 60 : 12;
    auto a = limbs(1 + random.below(most));
    auto b = limbs(1 + random.below(most));
    a.back() |= 1;
    b.back() |= 1;
    auto sum = limbs(a.size() + b.size() - 1 + random.below(5));
    const bool subtract = random.one_in(2);
    mpz_class expected = value(sum) + (subtract ? -1 : 1) * value(a) * value(b);
    mpz_fdiv_r_2exp(expected.get_mpz_t(), expected.get_mpz_t(), 64 * sum.size());
    std::vector<std::uint64_t> scratch(a.size() + b.size());
    adder.add(sum.data(), sum.size(), a.data(), a.size(), b.data(), b.size(), subtract, scratch.data());
    ASSERT_EQ(value(sum), expected) << a.size() << " by " << b.size();
  }
}

TEST(Numbers, ResiduesAgreeWithGmp) {
  Generator random(3);
  for (std::size_t round = 0; round < scaled(1000); ++round) {
    const std::uint64_t m = std::max<std::uint64_t>(2, (~0ULL >> random.below(63)) - random.below(3));
    const mpz_class x = random.integer(200);
    const Modular a(to_integer(x), Modulus{m});
    ASSERT_EQ(a.value(), mpz_fdiv_ui(x.get_mpz_t(), m));
    if (gcd(x, mpz_class(m)) == 1) {
      ASSERT_EQ(1 / a * a, 1);
    } else {
      ASSERT_THROW(1 / a, MathError);
    }
  }
  EXPECT_THROW(Modular(1, Modulus{5}) + Modular(1, Modulus{7}), InputError);
}

}  // namespace
}  // namespace sumset::test
