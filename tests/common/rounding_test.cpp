// Floats that round, held to error bounds against exact rationals.

#include <gtest/gtest.h>

#include <cmath>

#include "tests/support/products.hpp"

namespace sumset::test {
namespace {

/// The same monomials with coefficients that use all 53 bits, over many magnitudes.
Reference with_full_doubles(Reference f, Generator& random) {
  for (auto& term : f) {
    const auto mantissa = static_cast<double>(random.below(1ULL << 52) + (1ULL << 52));
    term.second = std::ldexp(random.one_in(2) ? mantissa : -mantissa, static_cast<int>(random.below(20)) - 60);
  }
  return f;
}

Reference magnitudes(Reference f) {
  for (auto& term : f) term.second = abs(term.second);
  return f;
}

/// A sum of n products, in any order, is off by at most about n half-units in the last place of the sum of their
/// magnitudes. Returns how many coefficients are rounded at all.
std::size_t expect_within(const Reference& found, const Reference& exact, const Reference& sizes, std::size_t n,
                          int bits = 53) {
  const mpq_class unit = std::ldexp(static_cast<double>(n + 1), -bits);
  const auto at = [](const Reference& f, const Exponents& e) { return f.contains(e) ? f.at(e) : mpq_class(); };
  EXPECT_TRUE(std::all_of(found.begin(), found.end(), [&](const auto& term) { return sizes.contains(term.first); }));
  std::size_t rounded = 0;
  for (const auto& [exponents, size] : sizes) {
    const mpq_class error = abs(at(found, exponents) - at(exact, exponents));
    EXPECT_TRUE(error <= unit * size) << "a relative error of " << mpq_class(error / size).get_d();
    rounded += error != 0;
  }
  return rounded;
}

class Rounding : public testing::TestWithParam<Variant> {};

TEST_P(Rounding, OfProductsStaysWithinItsBound) {
  if (const std::string why = absence(GetParam().options); !why.empty()) GTEST_SKIP() << why;
  std::size_t rounded = 0;
  for (std::uint64_t seed = 0; seed < 3 + scaled(9) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed, seed % 3 == 0 ? Shape::any : Shape::dense);
    const Setting setting{Domain::real, 0, random.setting().order, random.setting().variables};
    const Reference f = with_full_doubles(random.polynomial(70), random);
    const Reference g = seed % 4 == 0 ? f : with_full_doubles(random.polynomial(70), random);
    const Reference exact = reference_product(setting, f, g);
    const Truncation truncation = random.truncation(exact);
    const Ring<double> ring(setting.names(), setting.order);
    const auto found = multiply(from_reference(ring, f), from_reference(ring, g), truncation, GetParam().options);
    rounded += expect_within(to_reference(found), exact,
                             reference_truncation(reference_product(setting, magnitudes(f), magnitudes(g)), truncation),
                             std::min(f.size(), g.size()));
  }
  EXPECT_GT(rounded, 100);
}

/// The same monomials with coefficients of 113 bits, whose magnitudes lie up to 2^spread apart.
Reference with_full_quads(Reference f, Generator& random, std::uint64_t spread) {
  for (auto& term : f) {
    const mpz_class mantissa = (mpz_class(random.below(1ULL << 57)) << 56) + (random.below(1ULL << 56) | 1);
    term.second = mpq_class(random.one_in(2) ? mantissa : -mantissa) >> random.below(spread);
  }
  return f;
}

// Only the finished sum is rounded, so the bound does not grow with the number of products.
TEST_P(Rounding, OfQuadsIsAsIfDoneOnce) {
  if (const std::string why = absence(GetParam().options); !why.empty()) GTEST_SKIP() << why;
  std::size_t rounded = 0;
  for (std::uint64_t seed = 0; seed < 3 + scaled(3) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed, seed % 3 == 0 ? Shape::any : Shape::dense);
    const Setting setting{Domain::real, 0, random.setting().order, random.setting().variables};
    const std::uint64_t spread = std::array{3, 150, 3000}[seed % 3];
    const Reference f = with_full_quads(random.polynomial(50), random, spread);
    const Reference g = seed % 4 == 0 ? f : with_full_quads(random.polynomial(50), random, spread);
    const Ring<Quad> ring(setting.names(), setting.order);
    const auto found = multiply(from_reference(ring, f), from_reference(ring, g), GetParam().options);
    rounded += expect_within(to_reference(found), reference_product(setting, f, g),
                             reference_product(setting, magnitudes(f), magnitudes(g)), 1, 113);
  }
  EXPECT_GT(rounded, 100);
}

TEST_P(Rounding, OfComplexProductsStaysWithinItsBound) {
  if (const std::string why = absence(GetParam().options); !why.empty()) GTEST_SKIP() << why;
  std::size_t rounded = 0;
  for (std::uint64_t seed = 0; seed < 2 + scaled(2) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed, Shape::dense);
    const Setting setting{Domain::real, 0, random.setting().order, random.setting().variables};
    const Ring<double> reals(setting.names(), setting.order);
    const Ring<std::complex<double>> ring(setting.names(), setting.order);
    const std::array supports{random.polynomial(40), random.polynomial(40)};
    std::array<Reference, 4> parts;  // of (a + b i) (c + d i)
    for (std::size_t k = 0; k < parts.size(); ++k) parts[k] = with_full_doubles(supports[k / 2], random);
    const auto factor = [&](std::size_t k) {
      return ring.convert(from_reference(reals, parts[k])) +
             ring.convert(from_reference(reals, parts[k + 1])) * std::complex(0.0, 1.0);
    };
    const auto found = multiply(factor(0), factor(2), GetParam().options);
    for (const int k : {0, 1}) {
      const Reference first = reference_product(setting, parts[0], parts[2 + k]);
      const Reference second = reference_product(setting, parts[1], parts[3 - k]);
      const Reference sizes =
          reference_sum(setting, reference_product(setting, magnitudes(parts[0]), magnitudes(parts[2 + k])),
                        reference_product(setting, magnitudes(parts[1]), magnitudes(parts[3 - k])));
      rounded += expect_within(to_reference(reals.convert(k == 0 ? real(found) : imag(found))),
                               reference_sum(setting, first, second, k == 0 ? -1 : 1), sizes, parts[0].size() + 1);
    }
  }
  EXPECT_GT(rounded, 30);
}

std::vector<Variant> rounding_variants() {
  std::vector<Variant> variants = all_variants();
  std::erase_if(variants, [](const Variant& variant) { return variant.shape == Shape::dense; });
  return variants;
}

INSTANTIATE_TEST_SUITE_P(All, Rounding, testing::ValuesIn(rounding_variants()), testing::PrintToStringParamName());

TEST(InstructionSets, SumsAndJetsRoundWithinTheirBounds_isa) {
  for (std::uint64_t seed = 0; seed < scaled(12) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed);
    const Setting setting{Domain::real, 0, random.setting().order, 1 + seed % 4};
    const Ring<double> ring(setting.names(), setting.order);
    const Truncation truncation = Truncation::degree(static_cast<std::int64_t>(18 / setting.variables));
    auto linear = ring.one();
    for (std::size_t v = 0; v < setting.variables; ++v) linear += ring.variable(v);
    const Reference support = to_reference(pow(linear, 18, truncation));
    const Reference f = with_full_doubles(support, random);
    const Reference g = with_full_doubles(support, random);
    const auto a = from_reference(ring, f);
    const auto b = from_reference(ring, g);
    const JetSpace space(ring, truncation);
    EXPECT_GT(expect_within(to_reference(a - b), reference_sum(setting, f, g, -1),
                            reference_sum(setting, magnitudes(f), magnitudes(g)), 0),
              0);
    EXPECT_GT(expect_within(to_reference((space.jet(a) * space.jet(b)).polynomial()), reference_product(setting, f, g),
                            reference_truncation(reference_product(setting, magnitudes(f), magnitudes(g)), truncation),
                            f.size()),
              0);
  }
}

}  // namespace
}  // namespace sumset::test
