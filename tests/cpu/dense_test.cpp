#include <gtest/gtest.h>

#include <set>
#include "algebra/product/power.hpp"
#include "dispatch/run.hpp"
#include "tests/support/prepared.hpp"

namespace sumset::test {
namespace {

using namespace detail;

constexpr std::array kDenseEngines{Engine::karatsuba, Engine::ntt, Engine::grid};

Polynomial<Integer> univariate(size_t terms, size_t bits, Generator& random) {
  std::vector<Term<Integer>> all;
  for (i64 k = 0; k < static_cast<i64>(terms); ++k) all.push_back({to_integer(2 * random.integer(bits) + 1), {k}});
  return Ring<Integer>({"x"}).from_terms(all);
}

void expect_product(const Polynomial<Integer>& f, const Polynomial<Integer>& g, Engine engine, unsigned threads) {
  Plan ran;
  EXPECT_TRUE(multiply(f, g, {.engine = engine, .threads = threads, .report = &ran}) ==
              multiply(f, g, {.engine = Engine::trip}))
      << to_string(engine) << ' ' << f.size() << " by " << g.size();
  EXPECT_EQ(ran.engine, engine);
}

// CTest runs the suite Isa once for each instruction set.
TEST(Dense, TransformsOfEveryShape_isa) {
  Generator random(1);
  for (size_t length = 7; length < 90'000; length += length / 4 + 1) {
    const auto f = univariate(length, 20, random);
    const auto g = univariate(std::min<size_t>(length / 9 + 1, 300), 45, random);
    for (const Engine engine : {Engine::ntt, Engine::karatsuba}) expect_product(f, g, engine, 1 + length % 3);
  }
  const auto f = univariate(3001, 70, random);
  for (const Engine engine : {Engine::ntt, Engine::karatsuba}) expect_product(f, f, engine, 3);
}

TEST(Dense, LongGridLines_isa) {
  Generator random(2);
  const auto f = univariate(1100, 15, random);
  expect_product(f, f * f.ring().parse("x + 1"), Engine::grid, 1);
  const Ring<Integer> ring({"x", "y"});
  expect_product(ring.convert(f) * ring.parse("y - 1"), ring.convert(f) + ring.parse("y"), Engine::grid, 2);
}

TEST(Dense, SumsAtTheEdgeOfEachNumberOfPrimes_isa) {
  const Ring<Integer> ring({"x"});
  for (int bits = 20; bits < 105; ++bits) {
    const Integer c = pow(Integer(2), bits) - 1;
    const auto f = ring.parse("1 + x + x^2 + x^3") * c;
    for (const Engine engine : kDenseEngines) {
      EXPECT_EQ(multiply(f, f, {.engine = engine}).coefficient({3}), 4 * c * c);
      EXPECT_EQ(multiply(f, -2 * f, {.engine = engine}).coefficient({3}), -8 * c * c);
    }
  }
}

TEST(Dense, ShortSumsShareAWord_isa) {
  const auto expect_packed = [](const Polynomial<Integer>& f, const Polynomial<Integer>& g) {
    const Prepared prepared(f, g);
    EXPECT_EQ(chosen<DenseCandidate>(prepared.product, TestCall({.engine = Engine::ntt}))->engine,
              &multiply_ntt_packed);
    for (const unsigned threads : {1, 3}) expect_product(f, g, Engine::ntt, threads);
    return fields_in_a_word(prepared.product.sum_bits());
  };
  // Sums that reach their bound, with either sign, in each number of fields.
  const Ring<Integer> ring({"x", "y"}, Order::degrevlex);
  std::set<size_t> fields;
  for (int bits = 1; bits <= 8; ++bits) {
    const Integer c = -pow(Integer(2), bits);
    const auto f = ring.parse("(1 - x^127)/(1 - x)") * c;
    fields.insert(expect_packed(f, ring.parse("(1 - x^1000)/(1 - x)") * c));
    fields.insert(expect_packed(f, ring.parse("(1 - x^301)/(1 - x)*(1 + y + y^3)") * (-c - 1)));
  }
  EXPECT_EQ(fields, (std::set<size_t>{2, 3, 4}));
  Generator random(6);
  for (size_t length = 40; length < 90'000; length += length / 2)
    expect_packed(univariate(length, random.below(3), random),
                  univariate(2 + random.below(std::min<size_t>(length, 400)), 1, random));
}

TEST(Dense, SmallModuliAreReducedInDoubles_isa) {
  Generator random(7);
  const auto f = univariate(3000, 40, random);
  const auto g = univariate(2000, 40, random);
  const auto product = multiply(f, g, {.engine = Engine::trip});
  for (const u64 modulus : {2, 3, 4, 256, 65'521, 1 << 20, (1 << 26) - 5, 1 << 26, (1 << 26) + 1}) {
    const Ring<Modular> ring({"x"}, Modulus{modulus});
    for (const Engine engine : kDenseEngines)
      EXPECT_TRUE(multiply(ring.convert(f), ring.convert(g), {.engine = engine}) == ring.convert(product)) << modulus;
  }
}

TEST(Dense, AModulusWithRootsOfUnityIsItsOwnPrime_isa) {
  const auto is_own = [](u64 modulus, size_t order) {
    const auto primes = choose_primes(Residues(modulus), 120, order);
    return primes.size() == 1 && primes[0].value == modulus;
  };
  const u64 dense = dense_primes(20).back().value;
  constexpr u64 kComposite = u64{257} * 65'537;
  EXPECT_TRUE(is_own(998'244'353, 1 << 23) && is_own(dense, 1 << 24) && is_own(low_bits(32), 1));
  EXPECT_FALSE(is_own(998'244'353, 1 << 24) || is_own(dense + (1 << 24), 16) || is_own(1 << 30, 1));

  Generator random(8);
  const auto f = univariate(5000, 70, random);
  const auto g = univariate(900, 70, random);
  const auto h = Ring<Integer>({"x", "y"}).parse("(1 + 3*x - 7*y)^40");
  // The least and the greatest of their kinds, one whose roots serve the grid alone, and two that are not prime.
  for (const u64 modulus :
       {u64{998'244'353}, u64{4'293'918'721}, u64{1'179'649}, u64{1'073'741'441}, dense, low_bits(32), kComposite}) {
    const Ring<Modular> ring({"x", "y"}, Modulus{modulus});
    for (const auto& [a, b] : {std::pair(ring.convert(f), ring.convert(g)), {ring.convert(h), ring.convert(h + 1)}}) {
      for (const Engine engine : kDenseEngines)
        EXPECT_TRUE(multiply(a, b, {.engine = engine}) == multiply(a, b, {.engine = Engine::trip})) << modulus;
      const Truncation low = Truncation::degree(50);
      EXPECT_TRUE(multiply(a, b, low, {.engine = Engine::deflation}) == multiply(a, b, low, {.engine = Engine::trip}));
    }
  }
}

TEST(Dense, ThePrimesAreAsTheKernelsAssume) {
  for (const Prime& prime : dense_primes(Prime::kCount)) {
    ASSERT_NE(mpz_probab_prime_p(mpz_class(prime.value).get_mpz_t(), 25), 0);
    ASSERT_LT((u64{1} << Prime::kBits) - prime.value, u64{1} << 37);
    ASSERT_EQ(prime.residues.power(prime.root, u64{1} << (Prime::kTwoAdicity - 1)), prime.value - 1);
  }
}

void expect_product_on_digits(const Polynomial<Integer>& f, const Polynomial<Integer>& g, size_t limbs) {
  const auto ntt = chosen<DenseCandidate>(Prepared(f, g).product, TestCall({.engine = Engine::ntt}));
  EXPECT_EQ(ntt->engine, &multiply_ntt_on_digits);
  EXPECT_EQ(choose_digits(ntt->setup->embedding).limbs, limbs);
  for (const unsigned threads : {1, 3}) expect_product(f, g, Engine::ntt, threads);
}

TEST(Dense, WideCoefficientsAreCutIntoDigits_isa) {
  Generator random(3);
  const auto f = univariate(9, 30'000, random) * Ring<Integer>({"x"}).parse("x^20 - 1");
  const auto g = univariate(14, 25'000, random);
  for (const auto& other : {g, -g, f, univariate(5, 9, random)}) expect_product_on_digits(f, other, 1);
  EXPECT_ERROR(InputError, "too large", multiply(f, g, {.engine = Engine::grid}));

  // All digits at their greatest, and the last one empty, full or nothing but a sign.
  const Ring<Integer> ring({"x", "y"}, Order::degrevlex);
  for (const int bits : {12'799, 12'800, 12'863, 12'864}) {
    const auto h = ring.parse("(1 + x + x^2)*(1 + y)") * (pow(Integer(2), bits) - 1);
    for (const auto& other : {h, -h, -h - ring.parse("1 + x*y")}) expect_product_on_digits(h, other, 1);
  }
}

TEST(Dense, LongSumsTakeWiderDigits) {
  // Each coefficient is a small multiple of one number, which gives the expected product cheaply.
  Generator random(5);
  const auto f = univariate(1200, 2, random);
  const auto g = univariate(1100, 2, random);
  const Integer a = pow(Integer(2), 64 * 500 - 5) - 1;
  const Integer b = -pow(Integer(3), 20'240);
  const Options options{.engine = Engine::ntt};
  const auto ntt = chosen<DenseCandidate>(Prepared(f * a, g * b).product, TestCall(options));
  EXPECT_EQ(ntt->engine, &multiply_ntt_on_digits);
  EXPECT_EQ(choose_digits(ntt->setup->embedding).limbs, 2);
  EXPECT_TRUE(multiply(f * a, g * b, options) == f * g * (a * b));
}

TEST(Dense, TheLongestLeaves_isa) {
  for (const size_t leaf : {size_t{16}, size_t{128}, kLongestLeaf}) {
    EXPECT_EQ(choose_transform(static_cast<double>(leaf << Prime::kTwoAdicity)).value().leaf, leaf);
    for (const TransformShape shape : {TransformShape{1, leaf, leaf}, {3, 4 * leaf, leaf}, {5, 16 * leaf, leaf}}) {
      const size_t length = shape.length();
      const auto ones = [&](const Prime& /*any*/, size_t /*only*/, u64* image, size_t size) {
        for (size_t i = 0; i < size; ++i) image[i] = dense_kernels().encode(i < length / 2);
      };
      const Images images =
          multiply_by_transform(std::array{length / 2}, {dense_primes(1)[0]}, shape, ones, Execution());
      DigitReader reader(images);
      for (size_t i = 0; i < length; ++i) ASSERT_EQ(*reader.read(i, 1), std::min(i + 1, length - 1 - i)) << length;
    }
  }
}

// Every number of rows, used by either factor to any extent, with coefficients that fill their primes.
TEST(Dense, TruncatedTransformsOfEveryLength_isa) {
  Generator random(6);
  for (size_t rows = 1; rows <= 34; ++rows) {
    const size_t terms = 1 + random.below(64 * rows);
    expect_product(univariate(terms, 60, random), univariate(64 * rows + 1 - terms, 25, random), Engine::ntt, 1);
  }
}

// Boxes, simplices and their products, with lines of every length up to several vectors and powers of two.
TEST(Dense, GridsOfEveryShape_isa) {
  for (const Order order : {Order::lex, Order::deglex, Order::degrevlex}) {
    const Ring<Integer> ring({"x", "y", "z"}, order);
    for (const char* text :
         {"(1 + 2*x - y)^37", "(3 - x + y - 5*z)^9", "(1 - x + z)^17*(2 + y)^3", "(1 - x + y)^18*(2 + z)^9",
          "(1 + 2*x)^5*(3 - y + z)^20", "(1 - x)^33*(2 + y)^4*(z - 7)^8", "(1 + x + x^3 + y + z^2 + z)^8"}) {
      const auto f = ring.parse(text);
      for (const unsigned threads : {1, 4}) expect_product(f, f + ring.parse("x - y^2"), Engine::grid, threads);
      expect_product(f, f, Engine::grid, 2);
    }
  }
}

// Several slabs and tasks, shared among threads in both ways, and a result that is sorted in several blocks.
TEST(Dense, LargeGridsAgreeWithTheTransform) {
  const Ring<Modular> ring({"x", "y", "z"}, Modulus{~u64{58}}, Order::degrevlex);
  for (const char* text : {"(1 + 2*x - y + 3*z)^50", "(1 + x - 3*y)^250"}) {
    const auto f = ring.parse(text);
    const auto expected = multiply(f, f + 1, {.engine = Engine::ntt, .threads = 1});
    EXPECT_TRUE(expected == pow(f, 2) + f);
    for (const unsigned threads : {2, 7})
      EXPECT_TRUE(multiply(f, f + 1, {.engine = Engine::grid, .threads = threads}) == expected);
  }
}

TEST(Dense, StaircasesAreTight) {
  const auto cells = [](const char* text, Order order = Order::lex) {
    const auto f = Ring<Integer>({"x", "y", "z"}, order).parse(text);
    return plan_multiply(f, f, {.engine = Engine::grid}).terms;
  };
  EXPECT_EQ(cells("(1 + x + y + z)^10"), 1771);
  EXPECT_EQ(cells("(1 + x + y + z)^10", Order::degrevlex), 1771);
  EXPECT_EQ(cells("x^900*(1 + x^5 + y^3 + z^2)^10", Order::deglex), 1771);
  EXPECT_EQ(cells("(x + y + z)^10"), 231);
  EXPECT_EQ(cells("(1 + x + y)^10*(1 + z)^3"), 231 * 7);
  EXPECT_EQ(cells("(1 + x + x^2 + y)^10"), 441);
}

TEST(Dense, WhatDoesNotApplyIsRefused) {
  const auto sparse = Ring<Integer>({"x", "y"}).parse("x^1000000000 + y^1000000000 + x*y + y + 1");
  const auto real = Ring<double>({"x"}).parse("(1 + x)^40");
  for (const Engine engine : kDenseEngines) {
    EXPECT_ERROR(InputError, "too sparse", multiply(sparse, sparse, {.engine = engine}));
    EXPECT_ERROR(InputError, "doubles", multiply(real, real, {.engine = engine}));
  }
}

TEST(Dense, ThePlannerPicksTransformsForDenseExactInputAlone) {
  Generator random(4);
  const auto [f, g] = fateman(16);
  EXPECT_EQ(plan_multiply(f, g, {.gpu = Gpu::off}).engine, Engine::grid);
  EXPECT_EQ(plan_multiply(univariate(9000, 20, random), univariate(9000, 20, random), {.gpu = Gpu::off}).engine,
            Engine::ntt);
  EXPECT_EQ(plan_multiply(univariate(30, 200'000, random), univariate(30, 200'000, random), {.gpu = Gpu::off}).engine,
            Engine::ntt);
  const Ring<double> reals(f.ring().variables());
  EXPECT_EQ(plan_multiply(reals.convert(f), reals.convert(g)).engine, Engine::trip);
}

TEST(Powers, EveryMethodAgreesWithTheReference) {
  for (u64 seed = 0; seed < scaled(150) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed, Shape::dense);
    const Setting& setting = random.setting();
    const Reference base = random.polynomial(6);
    const u64 exponent = 3 + random.below(3);
    if (setting.domain == Domain::real || base.size() < 2) continue;
    Reference expected = base;
    for (u64 k = 1; k < exponent; ++k) expected = reference_product(setting, expected, base);
    with_ring(setting, [&](const auto& ring) {
      const auto f = from_reference(ring, base);
      if (!Access::terms(f).is_flat()) return;
      const Cutoff none(Access::context(f), Truncation::none());
      const Options options;
      const TestCall execution(options);
      const PowerPlan plan(Access::context(f), Access::terms(f).flat(), exponent, 1, execution);
      DenseSetup dense{embed(setting.order, plan.format().layout(), {&plan.base(), 1}).value(), {}};
      dense.lower_set = find_lower_set(dense.embedding);
      for (const PowerMethod method : {PowerMethod::multinomial, PowerMethod::recurrence, PowerMethod::evaluation,
                                       PowerMethod::multiplication, PowerMethod::squaring}) {
        if (method == PowerMethod::evaluation && (plan.format().sum_bits() > 1500 || dense.embedding.box_cells() > 3e4))
          continue;
        Value power = power_by(method, {Access::context(f), none, execution}, Access::terms(f), plan, &dense);
        EXPECT_TRUE(to_reference(polynomial_of(ring, std::move(power))) == expected) << static_cast<int>(method);
      }
    });
  }
}

TEST(Powers, BeyondAPrimeModulus) {
  for (const u64 modulus : {2, 3, 7, 9}) {
    const Ring<Modular> ring({"x", "y"}, Modulus{modulus}, Order::degrevlex);
    const auto f = ring.parse("1 + 5*x - x*y^2 + y");
    for (const auto& truncation : {Truncation::none(), Truncation::degree(40, {1, 0}), Truncation::caps({9, 30})}) {
      auto expected = ring.one();
      for (i64 exponent = 1; exponent <= 50; ++exponent)
        ASSERT_TRUE(pow(f, exponent, truncation) == (expected = multiply(expected, f, truncation))) << exponent;
    }
  }
  const Ring<Modular> ring({"x", "y"}, Modulus{1'000'003});
  EXPECT_EQ(ring.parse("(x + 2*y + 3)^1000003^2").to_string(), "x^1000006000009 + 2*y^1000006000009 + 3");
  EXPECT_ERROR(ResourceError, "degree", ring.parse("(x^100000000 + y)^1000003^2"));
}

TEST(Powers, TheMethodFollowsTheBase) {
  const auto method = [](const auto& ring, const char* text, u64 exponent) {
    const auto f = ring.parse(text);
    const Value& terms = Access::terms(f);
    const Options options{.threads = 1};
    const TestCall execution(options);
    return PowerPlan(Access::context(f), terms.flat(), exponent,
                     affine_rank(terms.layout, {terms.keys.data(), terms.size()}), execution)
        .method();
  };
  const Ring<Integer> ring({"x", "y", "z", "t"});
  EXPECT_EQ(method(ring, "1 + x + y + z + t", 40), PowerMethod::multinomial);
  EXPECT_EQ(method(ring, "1 + x + 3*x^2 + x^3", 3000), PowerMethod::recurrence);
  EXPECT_EQ(method(ring, "(1 + x + y + z)^5 + x", 12), PowerMethod::evaluation);
  EXPECT_EQ(method(Ring<Modular>({"x"}, Modulus{1'000'003}), "1 + 77*x + x^2", 500'000), PowerMethod::squaring);
}

TEST(Staircases, AreTheSameOnManyThreads) {
  const LowerSet shapes[] = {{{41, 41, 41, 41}, {{{1, 1, 1, 1}, 40}}},
                             {{9000, 50}, {{{1, 100}, 7000}}},
                             {{90, 90, 5}, {{{1, 1, 1}, 150}}, {{{0, 80}}, {{0, 60}, {1, 50}}, {{1, 3}, {2, 4}}}}};
  for (const LowerSet& shape : shapes) {
    const Staircase alone(shape);
    const ThreadLimit many(5);
    const Staircase shared(shape);
    ASSERT_GT(alone.rows().size(), 4096);
    ASSERT_EQ(std::pair(shared.rows().size(), shared.cells()), std::pair(alone.rows().size(), alone.cells()));
    for (size_t r = 0; r < alone.rows().size(); ++r) {
      ASSERT_EQ(std::tuple(shared.code(r), shared.rows()[r].start, shared.rows()[r].length),
                std::tuple(alone.code(r), alone.rows()[r].start, alone.rows()[r].length));
    }
    const auto cells = static_cast<double>(alone.cells());
    EXPECT_EQ(measure_lower_set(shape, cells, true).value_or(LowerSetSize()).cells, cells);
    EXPECT_FALSE(measure_lower_set(shape, cells - 1, true));
  }
}

}  // namespace
}  // namespace sumset::test
