// The operations around products: sums, multiples, calculus, evaluation, substitution and sums of products.

#include <gtest/gtest.h>

#include "api/access.hpp"
#include "tests/support/flint.hpp"
#include "tests/support/products.hpp"

namespace sumset::test {
namespace {

using std::int64_t;
using std::size_t;
using std::uint64_t;

/// Calls `body(random, ring)` for many seeds.
template <class Body>
void for_random_rings(size_t cases, Body body, Shape shape = Shape::any) {
  for (uint64_t seed = 0; seed < scaled(cases) && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed + 77'000, seed % 3 == 0 ? Shape::dense : shape);
    with_ring(random.setting(), [&](const auto& ring) { body(random, ring); });
  }
}

Reference reference_constant(const Setting& setting, const mpq_class& value) {
  return normalised(setting, {{Exponents(setting.variables), value}});
}

Reference reference_derivative(const Setting& setting, const Reference& f, size_t variable) {
  Reference result;
  for (const auto& [exponents, value] : f) {
    Exponents lower = exponents;
    if (lower[variable]-- != 0) result[lower] = value * exponents[variable];
  }
  return normalised(setting, result);
}

Reference reference_substitution(const Setting& setting, const Reference& f,
                                 const std::map<size_t, Reference>& values) {
  Reference sum;
  for (const auto& [exponents, value] : f) {
    Exponents kept = exponents;
    for (const auto& replaced : values) kept[replaced.first] = 0;
    Reference term{{kept, value}};
    for (const auto& [variable, replacement] : values) {
      for (int64_t k = 0; k < exponents[variable]; ++k) term = reference_product(setting, term, replacement);
    }
    sum = reference_sum(setting, std::move(sum), term);
  }
  return sum;
}

TEST(Sums, OfManyAndInPlaceAgreeWithTheReference) {
  for_random_rings(200, [](Generator& random, const auto& ring) {
    const Setting& setting = random.setting();
    Reference expected = random.polynomial(400);
    auto running = from_reference(ring, expected);
    std::vector all{from_reference(ring, expected)};
    for (int k = 0; k < 8; ++k) {
      // Some of its terms cancel one that is there, some change one, and some are new.
      Reference few = random.polynomial(4);
      for (int met = 0; met < 2 && !expected.empty(); ++met) {
        const auto& [exponents, value] = *std::next(expected.begin(), random.below(expected.size()));
        few[exponents] = met == 0 ? value : 1;
      }
      const auto g = from_reference(ring, few);
      k % 2 == 0 ? running -= g : running += g;
      all.push_back(k % 2 == 0 ? -g : g);
      expected = reference_sum(setting, expected, few, k % 2 == 0 ? -1 : 1);
    }
    EXPECT_TRUE(to_reference(running) == expected);
    EXPECT_TRUE(to_reference(sum(all)) == expected);
  });
}

// Short keys and coefficients are merged by vectors, which each instruction set does in its own way.
TEST(Isa, SumsOfWordsMeetAndCancelInEveryLane) {
  for (uint64_t seed = 0; seed < scaled(300) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed);
    const Ring<Integer> ring({"x"});
    const Setting setting{.variables = 1};
    // Each exponent goes to each side by its own odds. Small values make many sums cancel.
    const std::array odds{1 + random.below(10), 1 + random.below(10)};
    const int64_t spacing = random.pick({int64_t{1}, int64_t{1} << 52});
    std::array<Reference, 2> sides;
    for (auto e = static_cast<int64_t>(random.below(900)); e >= 0; --e) {
      for (size_t s = 0; s < 2; ++s) {
        if (random.below(10) < odds[s]) sides[s][{e * spacing}] = random.pick({-2, -1, 1, 2});
      }
    }
    const auto f = from_reference(ring, sides[0]);
    const auto g = from_reference(ring, sides[1]);
    EXPECT_TRUE(to_reference(f + g) == reference_sum(setting, sides[0], sides[1]));
    EXPECT_TRUE(to_reference(f - g) == reference_sum(setting, sides[0], sides[1], -1));
    const Reference few{{{0}, random.pick({1, -1, 2})}, {{spacing}, random.pick({1, -1, -70'000})}, {{3 * spacing}, 1}};
    EXPECT_TRUE(to_reference(f * from_reference(ring, few)) == reference_product(setting, sides[0], few));
  }
}

TEST(Sums, WorkInPlaceOnlyWithoutCopies) {
  auto f = scattered(500, 3, 30, 1);
  const auto term = f.leading_term();
  const auto* const terms = &detail::Access::terms(f);
  f -= term;
  f *= 3;
  EXPECT_EQ(&detail::Access::terms(f), terms);
  const auto copy = f;
  f += term;
  EXPECT_EQ(copy, 3 * (scattered(500, 3, 30, 1) - term));
  EXPECT_EQ(f - copy, term);

  auto large = Ring<double>({"x"}).parse("x + 1e300");
  EXPECT_THROW(large *= 1e10, ResourceError);
  EXPECT_THROW(large /= 1e-10, ResourceError);
  EXPECT_EQ(large.to_string(), "1.0*x + 1e+300");
  auto odd = Ring<Integer>({"x"}).parse("2*x + 1");
  EXPECT_THROW(odd /= 2, MathError);
  EXPECT_EQ(odd.to_string(), "2*x + 1");
}

TEST(Sums, ShareLongOperandsAmongThreadsAndKeepToLimits) {
  const auto f = pearce(8).first * pearce(8).second;
  const auto g = f * f.ring().variable("u");
  const auto alone = sum<Integer>({f, g, -f}, {.threads = 1});
  EXPECT_EQ(alone, g);
  EXPECT_EQ(sum<Integer>({f, g, -f}, {.threads = 3}), g);
  EXPECT_ERROR(ResourceError, "memory", sum<Integer>({f, g}, {.memory = 1 << 20}));
  std::stop_source stop;
  stop.request_stop();
  EXPECT_THROW((void)sum<Integer>({f, g}, {.stop = stop.get_token()}), Cancelled);
  EXPECT_THROW((void)dot<Integer>({f, g}, {g, f}, {.stop = stop.get_token()}), Cancelled);
  EXPECT_ERROR(InputError, "at least one", sum<Integer>({}));
}

TEST(Sums, MultiplesAndProductsByFewTermsAgreeWithFlint) {
  for_random_rings(500, [](Generator& random, const auto& ring) {
    const Setting& setting = random.setting();
    const Reference a = random.polynomial(200);
    const Reference b = random.polynomial(random.pick({1, 2, 2, 8}));
    const auto f = from_reference(ring, a);
    const auto g = from_reference(ring, b);
    Plan ran;
    EXPECT_TRUE(to_reference(multiply(f, g, {.report = &ran})) == flint_product(setting, a, b));
    EXPECT_EQ(ran.engine, Engine::trip);
    if (b.empty()) return;
    auto multiple = from_reference(ring, a);
    multiple *= g.leading_coefficient();
    EXPECT_EQ(multiple, f * g.leading_coefficient());
    EXPECT_TRUE(to_reference(multiple) ==
                reference_product(setting, a, to_reference(ring.constant(g.leading_coefficient()))));
    if (setting.domain != Domain::modular) {
      EXPECT_EQ(multiple /= g.leading_coefficient(), f);
    }
  });
}

TEST(Dots, AgreeWithTheReferenceOnEveryMerge) {
  const std::vector<Options> all{{},
                                 {.engine = Engine::heap},
                                 {.engine = Engine::trip, .merge = Merge::sort, .threads = 3},
                                 {.engine = Engine::trip, .merge = Merge::tile, .threads = 1},
                                 {.engine = Engine::trip, .merge = Merge::tile, .threads = 3},
                                 {.engine = Engine::trip, .merge = Merge::tree, .threads = 2}};
  for_random_rings(150, [&](Generator& random, const auto& ring) {
    const Setting& setting = random.setting();
    std::vector f{ring.zero()};
    std::vector g{ring.one()};
    Reference expected;
    for (size_t k = 0, count = 1 + random.below(6); k < count; ++k) {
      const Reference a = random.polynomial(40);
      const Reference b = random.polynomial(40);
      expected = reference_sum(setting, expected, flint_product(setting, a, b));
      f.push_back(from_reference(ring, a));
      g.push_back(from_reference(ring, b));
      if (!random.one_in(4)) continue;
      // The same monomials twice in a row, and products that cancel.
      f.insert(f.end(), {f.back(), -f.back()});
      g.insert(g.end(), {g.back(), g.back()});
    }
    const Truncation truncation = random.truncation(expected);
    expected = reference_truncation(expected, truncation);
    for (Options options : all) {
      Plan ran;
      options.report = &ran;
      EXPECT_TRUE(to_reference(dot(f, g, truncation, options)) == expected) << ran;
      EXPECT_TRUE(options.engine == Engine::automatic || ran.engine == options.engine);
      EXPECT_TRUE(options.merge == Merge::automatic || ran.merge == options.merge);
    }
  });
}

TEST(Dots, AreOneMergeUnlessADenseEngineWins) {
  std::vector<Polynomial<Integer>> f;
  std::vector<Polynomial<Integer>> g;
  auto expected = scattered(1, 4, 8, 0).ring().zero();
  uint64_t products = 0;
  for (uint64_t k = 0; k < 20; ++k) {
    expected += f.emplace_back(scattered(200, 4, 8, k)) * g.emplace_back(scattered(200, 4, 8, k + 100));
    products += f.back().size() * g.back().size();
  }
  Plan ran;
  EXPECT_EQ(dot(f, g, {.threads = 2, .report = &ran}), expected);
  EXPECT_EQ(ran.merge, Merge::tile);
  EXPECT_EQ(ran.products, products);
  EXPECT_ERROR(ResourceError, "memory", dot(f, g, {.memory = 10'000}));
  EXPECT_ERROR(InputError, "one length", dot(f, {g[0]}));

  const auto dense = Ring<Integer>({"x"}).parse("(x^9000 - 1)/(x - 1)");
  EXPECT_EQ(dot<Integer>({dense, dense + 1}, {dense + 2, -dense}, {.gpu = Gpu::off, .report = &ran}), dense);
  EXPECT_EQ(ran.engine, Engine::ntt);
}

TEST(Calculus, AgreesWithTheReference) {
  for_random_rings(400, [](Generator& random, const auto& ring) {
    const Setting& setting = random.setting();
    if (setting.domain == Domain::real) random.keep_exponents_low();
    const Reference a = random.polynomial(600);
    const size_t variable = random.below(setting.variables);
    const auto slope = derivative(from_reference(ring, a), variable);
    EXPECT_TRUE(to_reference(slope) == reference_derivative(setting, a, variable));
    Reference varying = a;
    std::erase_if(varying, [&](const auto& term) { return term.first[variable] == 0; });
    const auto is_unit = [&](const auto& term) {
      return std::gcd<uint64_t>(term.first[variable], setting.modulus) == 1;
    };
    if (setting.domain != Domain::modular || std::all_of(varying.begin(), varying.end(), is_unit)) {
      EXPECT_TRUE(to_reference(integral(slope, variable)) == varying);
    }
  });
}

TEST(Calculus, PoissonBrackets) {
  const Ring<Rational> ring({"x", "px", "y", "py", "z", "pz"}, Order::degrevlex);
  EXPECT_EQ(poisson_bracket(ring.parse("y*pz - z*py"), ring.parse("z*px - x*pz")), ring.parse("x*py - y*px"));
  const auto f = ring.parse("(x + px/2 + y*py)^4");
  const auto g = ring.parse("(px - y + 3*py)^3");
  const auto in_y = derivative(f, "y") * derivative(g, "py") - derivative(f, "py") * derivative(g, "y");
  EXPECT_EQ(poisson_bracket(f, g, {{"y", 3}}), in_y);
  EXPECT_EQ(poisson_bracket(f, g, {{"y", "py"}}, Truncation::degree(6)), truncate(in_y, Truncation::degree(6)));
  EXPECT_ERROR(InputError, "odd number", poisson_bracket(pearce(1).first, pearce(1).second));
}

TEST(Substitutions, AgreeWithTheReference) {
  for_random_rings(300, [](Generator& random, const auto& ring) {
    const Setting& setting = random.setting();
    random.keep_exponents_low();
    if (setting.variables > 7 || setting.domain == Domain::real) return;
    const Reference a = random.polynomial(25);
    std::map<size_t, Reference> values;
    std::vector<std::pair<size_t, decltype(ring.zero())>> given;
    for (size_t v = 0, sums = 0; v < setting.variables; ++v) {
      if (random.one_in(4)) continue;
      const bool is_sum = random.one_in(3) && sums++ < 2;
      values[v] = is_sum || random.one_in(2)
                      ? random.polynomial(is_sum ? 2 : 1)
                      : reference_constant(setting, random.integer(random.pick({1, 4, 40, 300})));
      given.emplace_back(v, from_reference(ring, values[v]));
    }
    const Reference expected = reference_substitution(setting, a, values);
    const Truncation truncation = random.truncation(expected);
    EXPECT_TRUE(to_reference(substitute(from_reference(ring, a), given, truncation)) ==
                reference_truncation(expected, truncation));
  });
}

TEST(Substitutions, PermuteAndConvertAnyExponents) {
  for_random_rings(300, [](Generator& random, const auto& ring) {
    Setting other = random.setting();
    const Reference a = random.polynomial(100);
    const auto f = from_reference(ring, a);
    Reference reversed;
    for (const auto& [exponents, value] : a) reversed[{exponents.rbegin(), exponents.rend()}] = value;
    std::vector<std::pair<size_t, decltype(ring.zero())>> swaps;
    for (size_t v = 0; v < other.variables; ++v) swaps.emplace_back(v, ring.variable(other.variables - 1 - v));
    EXPECT_TRUE(to_reference(substitute(f, swaps)) == reversed);

    std::vector<std::string> names = other.names();
    std::reverse(names.begin(), names.end());
    const auto fractions = Ring<Rational>(names, random.pick({Order::lex, Order::deglex, Order::degrevlex})).convert(f);
    EXPECT_TRUE(to_reference(fractions) == reversed);
    EXPECT_EQ(ring.convert(fractions), f);
  });
}

TEST(Substitutions, ConversionsRoundOnce) {
  const Ring<Rational> exact({"x"});
  const Ring<double> reals({"x"});
  const auto extremes = reals.parse("5e-324*x^3 - 1.7976931348623157e308*x^2 + 0.1*x + 2.2250738585072014e-308");
  EXPECT_EQ(reals.convert(exact.convert(extremes)), extremes);
  EXPECT_EQ(reals.convert(exact.parse("x^4/3^700 + 3*x^3/2^1075 + x^2/2^1075 + (2^53 + 1)*x/2^80 + (2^53 + 3)/2^80")),
            reals.from_terms({{0x1p-1073, {3}}, {0x1p-27, {1}}, {0x1.0000000000002p-27, {0}}}));
  EXPECT_ERROR(ResourceError, "range of doubles", reals.convert(exact.parse("2^1024*x/3 + 2^1030/3")));
  EXPECT_ERROR(MathError, "3 has no inverse", Ring<Modular>({"x"}, Modulus{6}).convert(exact.parse("x/5 + 1/3")));
}

TEST(Evaluations, AgreeWithTheReferenceAtOnePointAndAtMany) {
  for_random_rings(250, []<class C>(Generator& random, const Ring<C>& ring) {
    const Setting& setting = random.setting();
    random.keep_exponents_low();
    const Reference a = random.polynomial(700);
    const auto f = from_reference(ring, a);
    std::vector<std::vector<C>> points(random.pick({1, 5, 21}));
    std::vector<C> expected;
    for (std::vector<C>& point : points) {
      std::vector<mpq_class> exact;
      for (size_t v = 0; v < setting.variables; ++v) {
        mpq_class x = random.integer(setting.domain == Domain::real ? 0 : random.pick({0, 1, 3, 20, 70}));
        if (setting.domain == Domain::rational) x /= random.pick({1, 2, 21});
        point.push_back(from_reference(ring, reference_constant(setting, exact.emplace_back(x))).leading_coefficient());
      }
      mpq_class sum;
      for (const auto& [exponents, value] : a) {
        mpq_class term = value;
        for (size_t v = 0; v < exponents.size(); ++v) {
          for (int64_t k = 0; k < exponents[v]; ++k) term *= exact[v];
        }
        sum += term;
      }
      expected.push_back(from_reference(ring, reference_constant(setting, sum)).leading_coefficient());
    }
    EXPECT_EQ(evaluate(f, points[0]), expected[0]);
    const auto rows = evaluate(Map<C>{ring.one(), f}, points, {.threads = 2});
    for (size_t p = 0; p < points.size(); ++p) EXPECT_EQ(rows[p], (std::vector<C>{1, expected[p]}));
  });
}

TEST(Evaluations, TakeHugeExponents) {
  const auto f = Ring<Integer>({"x", "y"}).parse("x^(2^62)*y^3 + 5*x^12345*y^100000 + 7");
  EXPECT_EQ(evaluate(f, {-1, 2}), 15 - 5 * pow(Integer(2), 100000));
  EXPECT_EQ(evaluate(f, {0, 3}), 7);
  EXPECT_THROW((void)evaluate(f, {2, 1}), ResourceError);
  // Exponents count modulo 100 here: 2^62 leaves 4.
  const Ring<Modular> residues({"x", "y"}, Modulus{101});
  EXPECT_EQ(evaluate(residues.convert(f), {3, 2}), evaluate(residues.parse("x^4*y^3 + 5*x^45 + 7"), {3, 2}));
}

TEST(Evaluations, OfExactPolynomialsAtDoublesSurviveCancellation) {
  const Ring<Rational> ring({"x", "y"});
  EXPECT_EQ(evaluate(ring.parse("x^2/4 + y"), {3.0, 0.5}), 2.75);
  EXPECT_EQ(evaluate(ring.parse("(x - y)^40"), std::vector{1.5, 1.25}), 0x1p-80);
  EXPECT_EQ(evaluate(ring.parse("2^2000*x^1000*y"), {0.25, 3.0}), 3);
  EXPECT_EQ(evaluate(Ring<Integer>({"x"}).parse("x^(10^15) + 1"), {0.5}), 1);
  EXPECT_THROW((void)evaluate(ring.one(), {1.0, HUGE_VAL}), InputError);
}

TEST(Parts, AgreeWithTheTerms) {
  for_random_rings(300, [](Generator& random, const auto& ring) {
    const Setting& setting = random.setting();
    const Reference a = random.polynomial(300);
    const auto f = from_reference(ring, a);
    const size_t variable = random.below(setting.variables);
    std::map<int64_t, Reference> parts;
    int64_t least = a.empty() ? -1 : INT64_MAX;
    for (const auto& [exponents, value] : a) {
      Exponents rest = exponents;
      const int64_t power = std::exchange(rest[variable], 0);
      parts[power][rest] = value;
      least = std::min(least, std::accumulate(exponents.begin(), exponents.end(), int64_t{0}));
    }
    std::map<int64_t, Reference> found;
    for (const auto& [power, part] : f.coefficients(variable)) found[power] = to_reference(part);
    EXPECT_TRUE(found == parts);
    EXPECT_EQ(f.least_degree(), least);
    EXPECT_EQ(f.least_degree(variable), a.empty() ? -1 : parts.begin()->first);
    EXPECT_EQ(f.degree(variable), a.empty() ? -1 : parts.rbegin()->first);
    EXPECT_EQ((f - f.leading_term()).size(), a.size() - !a.empty());
    if (setting.domain != Domain::integer && setting.domain != Domain::rational) return;
    mpz_class common;
    for (const auto& term : to_reference(f.primitive_part()))
      common = gcd(common, term.second.get_num()) * term.second.get_den();
    EXPECT_EQ(common, !a.empty());
    EXPECT_EQ(f.content() * f.primitive_part(), f);
  });
  EXPECT_EQ(Ring<Rational>({"x"}).parse("-6*x/5 + 4/15").primitive_part().to_string(), "-9*x + 2");
  EXPECT_EQ(Ring<Modular>({"x"}, Modulus{7}).parse("3*x + 1").primitive_part().to_string(), "x + 5");
}

TEST(Chains, TakeAnyOrderInExactRingsAndKeepItForDoubles) {
  const Ring<Integer> ring({"x", "y"});
  std::vector factors{ring.parse("3*y")};
  auto expected = factors[0];
  std::string text = "3*y";
  for (int k = 1; k <= 400; ++k) {
    expected *= factors.emplace_back(ring.variable("x") - k);
    text += "*(x - " + std::to_string(k) + ")";
  }
  EXPECT_EQ(product(factors), expected);
  EXPECT_EQ(ring.parse(text + "/(x - 7)/3*(x - 7)*3"), expected);
  EXPECT_EQ(product(factors, Truncation::degree(50)), truncate(expected, Truncation::degree(50)));
  const Ring<double> reals({"x"});
  EXPECT_EQ(reals.parse("(0x + 1e-300)*(1e300*x + 1e300)*(1e300*x + 0)").size(), 2);
  EXPECT_EQ(product<double>({reals.parse("1e-300*x + 1e-300"), reals.constant(1e300), reals.constant(1e300)}).size(),
            2);
}

TEST(ShortDivisions, AgreeWithFlintAndWithTheHeap) {
  for_random_rings(
      600,
      [](Generator& random, const auto& ring) {
        const Setting& setting = random.setting();
        random.keep_exponents_low();
        const Reference a = random.polynomial(60);
        const Reference b = random.polynomial(random.pick({2, 5, 30}));
        const auto f = from_reference(ring, a);
        const auto g = from_reference(ring, b);
        if (b.empty() || setting.domain == Domain::real) return;
        try {
          (void)divide(f, g, {.engine = Engine::heap, .memory = 300'000});
        } catch (const Error&) {
          return;  // astronomical, or the leading coefficient has no inverse
        }
        Plan ran;
        const auto [quotient, remainder] = divide(f, g, {.report = &ran});
        EXPECT_TRUE(a.empty() || ran.engine == Engine::heap);
        EXPECT_TRUE(to_reference(quotient) == flint_quotient(setting, a, b));
        EXPECT_EQ(quotient * g + remainder, f);
        EXPECT_EQ(divide_exact(f, g).has_value(), remainder.is_zero());
        EXPECT_EQ(divide_exact(f * g, g), f);
      },
      Shape::dense);
}

TEST(ShortDivisions, RejectEarlyAndWidenKeys) {
  const Ring<Integer> ring({"x", "y"});
  EXPECT_FALSE(divide_exact(ring.parse("x^(10^12) + 2"), ring.parse("x - 1")).has_value());
  EXPECT_FALSE(divide_exact(ring.parse("x^(10^12) + 1"), ring.parse("x - 2")).has_value());
  EXPECT_EQ(divide_exact(ring.parse("x^500 - 3^500*y^500"), ring.parse("x - 3*y")).value_or(ring.zero()).size(), 500);
  EXPECT_EQ(divide(ring.parse("x^5"), ring.parse("x - y^(2^31)")).remainder, ring.parse("y^(5*2^31)"));
  EXPECT_ERROR(ResourceError, "memory", divide(ring.parse("x^(10^12)"), ring.parse("x - 1"), {.memory = 1 << 20}));
}

TEST(WideProducts, CarryThroughEveryLength) {
  const Ring<Integer> ring({"x"});
  const Setting setting{.variables = 1};
  Generator random(5);
  for (size_t first = 1; first <= 3400; first += first < 1200 ? 63 : 550) {
    for (const size_t second : {size_t{64}, size_t{130}, first, size_t{1024}, size_t{3071}}) {
      Reference a;
      Reference b;
      for (int64_t e = 0; e < 4; ++e) {
        a[{e}] = random.integer(first);
        b[{e}] = random.integer(second);
      }
      a = normalised(setting, a);
      b = normalised(setting, b);
      EXPECT_TRUE(to_reference(multiply(from_reference(ring, a), from_reference(ring, b), {.engine = Engine::heap})) ==
                  reference_product(setting, a, b));
    }
  }
}

}  // namespace
}  // namespace sumset::test
