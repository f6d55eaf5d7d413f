#include <gtest/gtest.h>

#include <sstream>

#include "tests/support/jets.hpp"

namespace sumset::test {
namespace {

const Ring<Rational> kMapPlane({"x", "y"});

TEST(Maps, ComposeInvertAndEvaluate) {
  const Map<Rational> f{kMapPlane.parse("2*x + y + x*y^2 - y^3/4"), kMapPlane.parse("x - 3*y + x^2*(1 + y)^3")};
  const Map<Rational> g{kMapPlane.parse("1/2 + x*y"), kMapPlane.parse("x - y^7")};
  const Truncation six = Truncation::degree(6);
  const Ring<double> reals(kMapPlane.variables());
  const auto rounded = [&](const Map<Rational>& map) {
    return Map<double>{reals.convert(map[0]), reals.convert(map[1])};
  };
  for (const Map<Rational>& inner : {f, g}) {
    const Map<Rational> composed = compose(f, inner, six);
    for (const int k : {0, 1}) EXPECT_EQ(composed[k], substitute(f[k], {{"x", inner[0]}, {"y", inner[1]}}, six));
    EXPECT_EQ(compose(rounded(f), rounded(inner), six), rounded(composed));
  }
  EXPECT_EQ(compose(f, invert(f, six), six), (Map<Rational>{kMapPlane.variable(0), kMapPlane.variable(1)}));
  EXPECT_EQ(invert(Map<Rational>{kMapPlane.parse("x + x*y")}, Truncation::degree(2))[0], kMapPlane.parse("x - x*y"));
  EXPECT_ERROR(SingularMatrix, "singular",
               invert(Map<Rational>{kMapPlane.parse("x + y"), kMapPlane.parse("2*x + 2*y + x^2")}, six));
  EXPECT_ERROR(MathError, "constant term", invert(g, six));

  std::vector<std::vector<double>> points;
  points.reserve(37);
  for (int k = 0; k < 37; ++k) points.push_back({k / 4.0, 2.0 - k});
  const auto values = evaluate(rounded(g), points);
  for (std::size_t k = 0; k < points.size(); ++k) EXPECT_EQ(values[k][1], evaluate(rounded(g)[1], points[k]));
  EXPECT_EQ(evaluate(f, {{1, 2}})[0], (std::vector<Rational>{6, 22}));
}

/// Composition by nothing but products and sums.
template <class C>
Polynomial<C> plain_composition(const Polynomial<C>& f, const Map<C>& inner, const Truncation& truncation) {
  auto sum = inner[0].ring().zero();
  for (const auto& term : f) {
    auto product = inner[0].ring().constant(term.coefficient());
    for (std::size_t v = 0; v < inner.size(); ++v)
      product = multiply(product, pow(inner[v], term.exponent(v), truncation), truncation);
    sum += product;
  }
  return sum;
}

TEST(Maps, MapsOfJetsComposeAsPolynomialsDo_isa) {
  for (std::uint64_t seed = 0; seed < scaled(80) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    RandomJets above(seed, 100);
    RandomJets below(seed + 1000, 100);
    const auto check = [&]<class C>(const Ring<C>& outer_ring, const Ring<C>& ring) {
      const JetSpace outer_space(outer_ring, above.truncation);
      const JetSpace space(ring, below.truncation);
      std::vector<Jet<C>> outer(1 + above.below(10));
      std::vector<Jet<C>> inner(above.names.size());
      for (Jet<C>& f : outer) f = outer_space.jet(above.polynomial(outer_space));
      for (Jet<C>& g : inner) g = space.jet(below.polynomial(space));
      for (Jet<C>& g : inner) g -= seed % 3 == 0 ? 0 : g.constant();
      const Map<C> found = polynomials(compose(outer, inner));
      EXPECT_EQ(found, compose(polynomials(outer), polynomials(inner), below.truncation));
      EXPECT_EQ(found.back(), plain_composition(outer.back().polynomial(), polynomials(inner), below.truncation));
    };
    using Complex = std::complex<double>;
    seed % 8 == 0   ? check(Ring<Rational>(above.names), Ring<Rational>(below.names))
    : seed % 4 == 1 ? check(Ring<Complex>(above.names), Ring<Complex>(below.names))
                    : check(Ring<double>(above.names), Ring<double>(below.names));
  }
}

TEST(Maps, RandomOnesAreUndoneByTheirInverses) {
  for (std::uint64_t seed = 0; seed < scaled(100) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    RandomJets random(seed, 150);
    random.with_some_ring([&]<class C>(const Ring<C>& ring) {
      const JetSpace space(ring, random.truncation);
      const std::vector<Jet<C>> x = space.variables();
      if (std::count(x.begin(), x.end(), 0) != 0) return;
      // The linear part is a permuted triangle, so whole numbers stay whole.
      std::vector<Jet<C>> map;
      for (std::size_t c = 1 + random.below(x.size()); c-- != 0;) {
        const Jet<C> f = space.jet(random.polynomial(space));
        map.push_back(f - f.truncate(1) + x[c] - (c + 1 < x.size() ? 2 * x[c + 1] : space.constant(0)));
      }
      std::vector<Jet<C>> inverse = invert(map);
      EXPECT_EQ(polynomials(inverse), invert(polynomials(map), random.truncation));
      for (std::size_t v = map.size(); v < x.size(); ++v) inverse.push_back(x[v]);
      EXPECT_EQ(compose(map, inverse), std::vector(x.begin(), x.begin() + std::ssize(map)));
    });
  }
}

TEST(Maps, OfJetsInvertWithConstantsAndManyParameters) {
  std::vector<std::string> names{"x", "y"};
  std::vector<std::size_t> parameters;
  for (; names.size() < 102; names.push_back("k" + std::to_string(names.size()))) parameters.push_back(names.size());
  const JetSpace space(Ring<double>(names), Truncation::degree(5).with_group(parameters, 1));
  std::vector<Jet<double>> x = space.variables();
  Jet<double> strength = 1;
  for (const std::size_t v : parameters) strength += x[v] / static_cast<double>(v);
  const std::vector map{0.25 + x[0] + strength * sin(x[1]), x[1] - 0.5 + strength * x[0] * x[0]};
  const std::vector inverse = invert(map);
  std::vector moved = x;
  std::copy(map.begin(), map.end(), moved.begin());
  const std::vector identity = compose(inverse, moved);
  for (const int c : {0, 1}) EXPECT_LT((identity[c] - x[c]).norm(), 1e-11);
  EXPECT_ERROR(SingularMatrix, "singular", invert(std::vector{x[0] + x[1], 2 * x[0] + 2 * x[1]}));
  EXPECT_ERROR(InputError, "components", compose(map, map));
}

TEST(Maps, RevertInOneVariable) {
  const Ring<Rational> line({"x"});
  const Truncation sixty = Truncation::degree(60);
  const auto lambert = invert<Rational>({line.parse("x*exp(x)", sixty)}, sixty)[0];
  Rational factorial = 1;
  for (int n = 1; n <= 60; ++n) EXPECT_EQ(lambert.coefficient({n}) * (factorial *= n), pow(Integer(-n), n - 1));
  const Ring<Modular> small({"x"}, Modulus{7});
  const Map<Modular> f{small.parse("x/(1 - x - x^3)^2", sixty)};
  EXPECT_EQ(plain_composition(f[0], invert(f, sixty), sixty), small.variable(0));
  const auto g = small.parse("3 + x^2");
  EXPECT_EQ(compose(f, {g}, sixty)[0], plain_composition(f[0], {g}, sixty));
}

TEST(Maps, RefuseAnOrderThatCannotFit) {
  const Truncation huge = Truncation::degree(1'000'000'000);
  EXPECT_ERROR(ResourceError, "inverse", invert<Rational>({kMapPlane.parse("x - x^2")}, huge));
  EXPECT_ERROR(ResourceError, "inverse",
               invert<Rational>({kMapPlane.parse("x + y^2"), kMapPlane.parse("y + x^2")}, huge));
  EXPECT_EQ(invert<Rational>({kMapPlane.parse("x + y^2"), kMapPlane.parse("y")}, huge)[0], kMapPlane.parse("x - y^2"));
}

TEST(Maps, EvaluatorsGiveTheSameAloneAndInBatches_isa) {
  for (std::uint64_t seed = 0; seed < scaled(60) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    RandomJets random(seed, 200);
    random.with_some_ring([&]<class C>(const Ring<C>& ring) {
      const JetSpace space(ring, random.truncation);
      Map<C> map;
      for (std::size_t c = 1 + random.below(14); c-- != 0;)
        map.push_back(random.polynomial(space) + pow(ring.variable(0), 2 * c));
      const Evaluator evaluator(map);
      const std::size_t count = random.below(20);
      const std::size_t n = evaluator.variables();
      std::vector<C> points(count * n);
      for (C& x : points) x = static_cast<int>(random.below(5)) - 2;
      std::vector<C> values(count * map.size());
      evaluator(points, values);
      for (std::size_t p = 0; p < count; ++p) {
        const std::vector<C> point(&points[p * n], &points[p * n] + n);
        const std::vector<C> alone = evaluator(point);
        for (std::size_t c = 0; c < map.size(); ++c) {
          EXPECT_EQ(values[p * map.size() + c], evaluate(map[c], point));
          EXPECT_EQ(values[p * map.size() + c], alone[c]);
        }
      }
    });
  }
}

TEST(Maps, EvaluatorsKeepComponentsApartAndUseThreads) {
  const Ring<double> ring({"x", "y"});
  const Evaluator turn(Map<double>{ring.parse("x^3"), ring.parse("y/(2 - y)", Truncation::degree(60))});
  EXPECT_EQ(turn({1e200, 0}), (std::vector{HUGE_VAL, 0.0}));
  std::vector<double> particles(400'000, 0.5);
  particles[0] = 1e200;
  Plan ran;
  turn(particles, particles, {.threads = 2, .gpu = Gpu::off, .report = &ran});
  EXPECT_EQ(ran.threads, 2);
  EXPECT_EQ(std::count(particles.begin(), particles.end(), turn({0.5, 0.5})[1]), particles.size() / 2);
  const std::span all(particles);
  EXPECT_ERROR(InputError, "overlap", turn(all.first(4), all.subspan(1, 4)));
  EXPECT_ERROR(InputError, "cannot make", turn(all.first(4), all.last(2)));
  EXPECT_ERROR(InputError, "coordinates", turn({1}));
  std::stop_source stop;
  stop.request_stop();
  EXPECT_THROW(turn(all, all, {.stop = stop.get_token()}), Cancelled);
}

}  // namespace
}  // namespace sumset::test
