#include <gtest/gtest.h>

#include <numeric>

#include "common/modular/forms.hpp"
#include "tests/support/calls.hpp"
#include "tests/support/random.hpp"
#include "univariate/divide.hpp"
#include "univariate/gcd.hpp"
#include "univariate/half_gcd.hpp"
#include "univariate/multiply.hpp"
#include "univariate/quotient_ring.hpp"
#include "univariate/shift.hpp"

// The arrays' algorithms beside the schoolbook's. The primes lie on both sides of each change of form.
namespace sumset::test {
namespace {

using namespace detail;
using Words = std::vector<u64>;

constexpr std::array<u64, 10> kFormPrimes{2,
                                          3,
                                          32749,
                                          32771,
                                          998244353,
                                          (u64{1} << 50) - 27,
                                          (u64{1} << 50) + 55,
                                          low_bits(63) - 24,
                                          (u64{1} << 63) + 29,
                                          ~u64{58}};

Words words_of(DenseView f) { return {f.begin(), f.end()}; }

/// With many zeros, if asked, so that the degrees of remainders fall by more than one.
DensePolynomial draw_dense(const FiniteField& field, Generator& random, size_t size, bool has_gaps = false) {
  DensePolynomial f(size);
  for (u64& c : f)
    c = has_gaps && !random.one_in(12) ? 0 : random.one_in(9) ? field.negate(1) : field.unit(random.below(~u64{0}));
  f[size - 1] = field.unit(random.below(~u64{0}));
  return f;
}

DensePolynomial schoolbook_product(const FiniteField& field, DenseView f, DenseView g) {
  DensePolynomial product(f.size() + g.size(), 0);
  for (size_t i = 0; i < f.size(); ++i) {
    for (size_t j = 0; j < g.size(); ++j) product[i + j] = field.add(product[i + j], field.multiply(f[i], g[j]));
  }
  trim_zeros(product);
  return product;
}

Words schoolbook_remainder(const FiniteField& field, Words f, const Words& g) {
  const u64 inverse = field.inverse(g.back());
  while (f.size() >= g.size()) {
    const u64 digit = field.multiply(f.back(), inverse);
    for (size_t j = 1; j <= g.size(); ++j)
      f[f.size() - j] = field.subtract(f[f.size() - j], field.multiply(digit, g[g.size() - j]));
    f.resize(trimmed(f).size());
  }
  return f;
}

/// The monic gcd and the resultant.
std::pair<Words, u64> schoolbook_euclid(const FiniteField& field, Words f, Words g) {
  u64 resultant = 1;
  while (g.size() > 1) {
    Words rest = schoolbook_remainder(field, f, g);
    if (f.size() % 2 == 0 && g.size() % 2 == 0) resultant = field.negate(resultant);
    resultant = field.multiply(resultant, field.power(g.back(), f.size() - rest.size()));
    f = std::exchange(g, rest);
  }
  if (!g.empty()) return {{1}, field.multiply(resultant, field.power(g[0], f.size() - 1))};
  scale(field, f, field.inverse(f.back()));
  return {f, 0};
}

Words sum_of_products(const FiniteField& field, DenseView a, DenseView f, DenseView b, DenseView g) {
  Words sum(a.size() + f.size() + b.size() + g.size());
  for (const auto& [x, y] : {std::pair(a, f), {b, g}}) {
    Words product(sum.size());
    multiply_arrays(field.residues(), product.data(), x, y, 0, product.size());
    for (size_t i = 0; i < sum.size(); ++i) sum[i] = field.add(sum[i], product[i]);
  }
  return words_of(trimmed(sum));
}

TEST(Univariate, EuclidAgreesWithTheSchoolbook_isa) {
  Generator random(1);
  for (size_t turn = 0; turn < 360 && !HasFailure(); ++turn) {
    SCOPED_TRACE(turn);
    const u64 prime = kFormPrimes[turn % kFormPrimes.size()];
    const FiniteField field(prime, prime <= 3 ? random.pick({0U, 0U, 10U, 30U}) : 0);
    const auto draw = [&](size_t most) { return draw_dense(field, random, 1 + random.below(most), random.one_in(3)); };
    const DensePolynomial common = draw(random.one_in(2) ? 1 : 20);
    const DensePolynomial f = schoolbook_product(field, common, draw(70));
    const DensePolynomial g = schoolbook_product(field, common, draw(70));
    const auto [expected, number] = schoolbook_euclid(field, words_of(f), words_of(g));
    EXPECT_EQ(words_of(gcd(field, f.clone(), g.clone())), expected);
    EXPECT_EQ(resultant(field, f.clone(), g.clone()), number);
    DensePolynomial rest = f.clone();
    const DensePolynomial q = divide(field, rest, g);
    EXPECT_EQ(words_of(rest), schoolbook_remainder(field, words_of(f), words_of(g)));
    EXPECT_EQ(words_of(quotient(field, f, g)), words_of(q));
    if (field.degree() != 1) continue;
    EXPECT_EQ(sum_of_products(field, q, g, rest, Words{1}), words_of(f));
    const Bezout all = extended_gcd(field, f.clone(), g.clone());
    EXPECT_EQ(sum_of_products(field, all.first, f, all.second, g), expected);
    EXPECT_LE(all.first.size(), std::max<size_t>(1, g.size() - expected.size()));
  }
}

TEST(Univariate, HalvesTakeTheSameStepsAsEuclid_isa) {
  Generator random(2);
  for (size_t turn = 0; turn < 60 && !HasFailure(); ++turn) {
    SCOPED_TRACE(turn);
    const FiniteField field(kFormPrimes[turn % kFormPrimes.size()]);
    const size_t size = 40 + random.below(300);
    const bool has_gaps = random.one_in(2);
    Remainders plain{draw_dense(field, random, size, has_gaps),
                     draw_dense(field, random, size - random.below(4), has_gaps)};
    const Remainders given{plain[0].clone(), plain[1].clone()};
    Remainders halved{plain[0].clone(), plain[1].clone()};
    const size_t budget = random.one_in(2) ? std::bit_floor(size / 2) : 1 + random.below(size / 2);
    take_euclid_steps(field, plain, budget, nullptr, nullptr);
    const auto matrix = HalfGcd(field, random.pick({1, 4, 32}), nullptr).take_steps(halved, budget);
    for (size_t k = 0; k < 2; ++k) {
      EXPECT_EQ(sum_of_products(field, matrix.entries[2 * k], given[0], matrix.entries[2 * k + 1], given[1]),
                words_of(halved[k]));
      for (DensePolynomial* f : {&plain[k], &halved[k]}) {
        if (!f->empty()) make_monic(field, *f);
      }
      EXPECT_EQ(words_of(halved[k]), words_of(plain[k]));
    }
  }
}

TEST(Univariate, HalvesBeginAtTheirThreshold_isa) {
  Generator random(3);
  for (const u64 prime : {u64{65537}, ~u64{58}}) {
    const FiniteField field(prime);
    for (const bool is_long : {false, true}) {
      const size_t size = least_half_gcd_size(field) - !is_long;
      const DensePolynomial f = draw_dense(field, random, size + 1);
      const DensePolynomial g = draw_dense(field, random, size);
      Plan ran;
      const Options options{.report = &ran};
      const TestCall call(options);
      const Bezout all = extended_gcd(field, f.clone(), g.clone());
      EXPECT_EQ(call.trace()->has(Method::half_gcd), is_long);
      EXPECT_EQ(sum_of_products(field, all.first, f, all.second, g), Words{1});
    }
  }
}

TEST(Univariate, ShiftsAndScalingsKeepValues_isa) {
  Generator random(4);
  for (const u64 prime : kFormPrimes) {
    const FiniteField field(prime);
    const Residues& m = field.residues();
    const DensePolynomial f = draw_dense(field, random, std::min<u64>(prime, 1 + random.below(400)));
    const auto at = [&](DenseView h, u64 x) {
      return std::accumulate(h.rbegin(), h.rend(), u64{0},
                             [&](u64 sum, u64 c) { return m.add(m.multiply(sum, x), c); });
    };
    const DensePolynomial some = draw_dense(field, random, 3);
    EXPECT_EQ(at(taylor_shift(m, f, some[0], some[1]), some[2]), at(f, m.add(m.multiply(some[0], some[2]), some[1])));
    Words balanced(f.size());
    std::ranges::transform(f, balanced.begin(), [&](u64 c) { return m.to_balanced(c); });
    scale_balanced(m, balanced.data(), balanced.size(), some[0]);
    for (size_t i = 0; i < f.size(); ++i) EXPECT_EQ(balanced[i], m.to_balanced(m.multiply(f[i], some[0])));
  }
}

TEST(Univariate, QuotientRingsAgreeWithTheSchoolbook_isa) {
  Generator random(7);
  std::vector<FiniteField> fields{FiniteField(3, 8), FiniteField(32003, 20), FiniteField((u64{1} << 32) - 5)};
  for (const u64 prime : kFormPrimes) fields.emplace_back(prime);
  for (const FiniteField& field : fields) {
    for (const size_t n : {2, 9, 40, 256}) {
      DensePolynomial modulus = draw_dense(field, random, n + 1);
      make_monic(field, modulus);
      QuotientRing ring(field, modulus);
      PaddedRows rows(4, n);
      for (const size_t k : {0, 1}) std::ranges::copy(draw_dense(field, random, n), rows[k]);
      ring.multiply(rows[2], rows[0], rows[1]);
      ring.multiply(rows[3], rows[0], ring.multiplier(rows[1]));
      const Words expected = schoolbook_remainder(
          field, words_of(schoolbook_product(field, rows.view(0), rows.view(1))), words_of(modulus));
      for (const size_t k : {2, 3}) EXPECT_EQ(words_of(trimmed(rows.view(k))), expected) << field.size() << ' ' << n;
    }
  }
}

}  // namespace
}  // namespace sumset::test
