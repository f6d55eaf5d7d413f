#include <gtest/gtest.h>

#include <bit>
#include <cstdlib>

#include "api/access.hpp"
#include "common/modular/crt.hpp"
#include "common/terms/flat_parts.hpp"
#include "tests/support/products.hpp"

namespace sumset::test {
namespace {

using namespace detail;

/// Whether a polynomial is still canonical after some damage to its arrays.
template <class C, class Damage>
bool survives(const Polynomial<C>& f, Damage damage) {
  Value value = Access::terms(f).clone();
  damage(value);
  return is_canonical(Access::context(f), value);
}

// Near multiples of the modulus and of half of it, where a quotient from doubles could be off, and up to any size.
TEST(Invariants, SumsOfTwoLimbsAreReduced_isa) {
  for (const u64 modulus : {u64{2}, u64{65521}, low_bits(31), u64{1} << 50, low_bits(61), low_bits(62), ~u64{58}}) {
    const Ring<Modular> ring({"x"}, Modulus{modulus});
    const Residues m(modulus);
    for (unsigned bits = 0; bits < 62; ++bits) {
      std::vector<u64> sums;
      std::vector<u64> expected;
      for (u64 k = 0; k < 300; ++k) {
        const i128 size = i128{scramble(k) & low_bits(bits)} * modulus + (k % 3 == 0 ? 0 : modulus / 2) + k % 5 - 2;
        const i128 sum = k % 2 == 0 ? size : -size;
        sums.insert(sums.end(), {static_cast<u64>(sum), static_cast<u64>(sum >> 64)});
        expected.push_back(m.to_balanced(static_cast<u64>((sum % modulus + modulus) % modulus)));
      }
      Access::context(ring).arithmetic.normalise(sums.data(), expected.size(), 2);
      sums.resize(expected.size());
      ASSERT_EQ(sums, expected) << modulus << ' ' << bits;
    }
  }
}

TEST(Invariants, EachBreachOfTheCanonicalFormIsFound) {
  const auto f = Ring<Rational>({"x", "y", "z"}).parse("2/3*x + 4/3*y");
  EXPECT_TRUE(survives(f, [](Value&) {}));
  EXPECT_FALSE(survives(f, [](Value& v) { std::swap(v.keys[0], v.keys[1]); }));
  EXPECT_FALSE(survives(f, [](Value& v) { v.keys[1] = v.keys[0]; }));
  EXPECT_FALSE(survives(f, [](Value& v) { v.keys[0] |= u64{1} << 63; }));
  EXPECT_FALSE(survives(f, [](Value& v) { v.coefficients.flat[0] = 0; }));
  EXPECT_FALSE(survives(f, [](Value& v) { v.coefficients.flat.push_back(1); }));
  EXPECT_FALSE(survives(f, [](Value& v) { v.coefficients.outliers.push_back({0, 5}); }));
  EXPECT_FALSE(survives(f, [](Value& v) { v = Value::uncancelled(v.clone(), 6); }));
  EXPECT_FALSE(survives(f, [](Value& v) { v = Value::uncancelled(v.clone(), -3); }));

  const auto residues = Ring<Modular>({"x"}, Modulus{7}).parse("3*x");
  EXPECT_FALSE(survives(residues, [](Value& v) { v.coefficients.flat[0] = 4; }));
  const auto doubles = Ring<double>({"x"}).parse("x");
  for (const double bad : {-0.0, HUGE_VAL})
    EXPECT_FALSE(survives(doubles, [&](Value& v) { v.coefficients.flat[0] = std::bit_cast<u64>(bad); }));
}

TEST(Invariants, NoBrokenResultIsHandedOutWhileAssertionsAreOn) {
  ASSERT_EQ(assertions_enabled, std::getenv("SUMSET_ASSERTIONS") != nullptr);
  if (!assertions_enabled) GTEST_SKIP() << "ctest sets SUMSET_ASSERTIONS=1";
  const Ring<Integer> ring({"x"});
  Value value = Access::terms(ring.parse("x + 1")).clone();
  std::swap(value.keys[0], value.keys[1]);
  EXPECT_THROW((void)polynomial_of(ring, std::move(value)), Error);
}

TEST(Invariants, AWidthThatTheRingHasSetIsKept) {
  for (const bool fixed : {false, true}) {
    Numerators f(Layout::fitting(1, 9), {.limbs = 2, .fixed_width = fixed});
    f.keys.push_back(9);
    f.coefficients.flat.append(std::array<u64, 2>{1, 0}.data(), 2);
    EXPECT_EQ(select_terms(f, [](size_t) { return true; }).coefficients.limbs, fixed ? 2 : 1);
  }
}

TEST(Invariants, FlatPartsHoldEachTermOnce) {
  const Ring<Integer> ring({"x"});
  std::vector<Term<Integer>> terms;
  for (i64 e = 0; e < 3000; ++e) terms.push_back({pow(Integer(-3), e == 7 ? 900'000 : e % 50 == 0 ? 3000 : 1), {e}});
  const auto f = ring.from_terms(terms);
  const FlatParts parts = flat_parts(Access::terms(f));
  ASSERT_EQ(parts.size(), 3);
  EXPECT_EQ(parts[0].terms.limbs, 1);
  Polynomial<Integer> sum = ring.zero();
  for (const FlatPart& part : parts) sum += polynomial_of(ring, Value(slice_terms(*part.owner, 0, part.terms.size())));
  EXPECT_EQ(sum, f);
}

TEST(Invariants, GarnersDigitsGiveTheIntegerBack) {
  Generator random(5);
  for (const size_t bits : {1, 47, 48, 49, 200, 1000}) {
    const Integer value = to_integer(random.integer(bits));
    const auto primes = dense_primes(primes_for(value.bits()));
    std::vector<u64> digits;
    for (size_t k = 0; k < primes.size(); ++k) {
      const Residues& m = primes[k].residues;
      const std::vector<u64> weights = garner_weights(primes, k);
      u64 digit = m.multiply(weights[k], m.reduce(value));
      for (size_t j = 0; j < k; ++j) digit = m.add(digit, m.multiply(weights[j], m.reduce(0, digits[j])));
      digits.push_back(digit);
    }
    std::vector<u64> limbs(needed_limbs(value));
    from_mixed_radix(limbs.data(), limbs.size(), primes, digits.data(), 1);
    EXPECT_EQ(load_integer(limbs.data(), limbs.size()), value);
  }
}

TEST(Invariants, TextsSeriesAndJetsShareEveryFunction) {
  const Ring<double> ring({"x"});
  const Truncation order = Truncation::degree(1);

  const auto check = [&](const std::string& name, auto function) {
    SCOPED_TRACE(name);
    constexpr double kStep = 1e-6;
    const double at = name == "acosh" ? 1.5 : 0.5;
    const auto argument = ring.variable(0) + at;
    const double slope = (function(at + kStep) - function(at - kStep)) / (2 * kStep);
    for (const auto& f :
         {ring.parse(name + "(" + argument.to_string() + ")", order), function(Series(argument)).truncate(1),
          function(JetSpace(ring, order).jet(argument)).polynomial()}) {
      EXPECT_DOUBLE_EQ(f.coefficient({0}), function(at));
      EXPECT_NEAR(f.coefficient({1}), slope, 1e-8);
    }
  };
#define SUMSET_CHECK(name, description) \
  check(#name, [](const auto& f) {      \
    using std::name;                    \
    return name(f);                     \
  });
  SUMSET_FOR_EACH_ELEMENTARY(SUMSET_CHECK)
#undef SUMSET_CHECK
}

}  // namespace
}  // namespace sumset::test
