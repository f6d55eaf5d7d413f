#include <sumset/maps.hpp>

#include "algebra/monomial_tree.hpp"
#include "api/access.hpp"
#include "common/base/binary_power.hpp"
#include "common/base/isa.hpp"
#include "cpu/threads/team.hpp"
#include "series/functions/truncated.hpp"
#include "series/maps/compose.hpp"

namespace sumset {
using namespace detail;

namespace {

template <class C>
Map<C> wrap_all(const Ring<C>& ring, std::vector<Value> all) {
  Map<C> map;
  for (Value& terms : all) map.push_back(Access::wrap(ring, std::move(terms)));
  return map;
}

/// Evaluates at some points side by side. `Values` holds one value for each of them.
template <class Values, class Multiply, class AddProduct>
void walk(const MonomialTree& tree, const Values& one, const std::vector<Values>& point, std::vector<Values>& sums,
          Multiply multiply, AddProduct add_product) {
  std::vector<Values> path(tree.depth + 1, one);
  for (const MonomialTree::Node& node : tree.nodes) {
    if (node.depth != 0) {
      path[node.depth] = multiply(path[node.depth - 1], binary_power(point[node.variable], node.exponent, multiply));
    }
    for (const MonomialTree::Use& use : node.uses) add_product(sums[use.component], use.coefficient, path[node.depth]);
  }
}

constexpr size_t kPointsAtOnce = 16;

void evaluate_some(const PolynomialRing& ring, const MonomialTree& tree, std::span<const std::vector<double>> points,
                   std::vector<double>* values, size_t components) {
  using Values = std::array<double, kPointsAtOnce>;
  Values one;
  one.fill(1);
  std::vector<Values> point(ring.size(), one);
  for (size_t p = 0; p < points.size(); ++p) {
    for (size_t v = 0; v < ring.size(); ++v) point[v][p] = points[p][v];
  }
  std::vector<Values> sums(components);
  vectorised([&] {
    const auto multiply = [](Values a, const Values& b) {
      for (size_t p = 0; p < kPointsAtOnce; ++p) a[p] *= b[p];
      return a;
    };
    walk(tree, one, point, sums, multiply, [](Values& sum, const Number& coefficient, const Values monomial) {
      const double factor = coefficient.real;
      for (size_t p = 0; p < kPointsAtOnce; ++p) sum[p] += factor * monomial[p];
    });
  });
  for (size_t p = 0; p < points.size(); ++p) {
    for (const Values& sum : sums) values[p].push_back(sum[p]);
  }
}

template <class C>
void evaluate_some(const PolynomialRing& ring, const MonomialTree& tree, std::span<const std::vector<C>> points,
                   std::vector<C>* values, size_t components) {
  const Arithmetic& k = ring.arithmetic;
  for (const std::vector<C>& given : points) {
    std::vector<Number> point;
    point.reserve(given.size());
    for (const C& coordinate : given) point.push_back(to_number(ring, coordinate));
    std::vector<Number> sums(components);
    walk(
        tree, k.one(), point, sums, [&](const Number& a, const Number& b) { return k.multiply(a, b); },
        [&](Number& sum, const Number& a, const Number& b) { sum = k.add(sum, k.multiply(a, b)); });
    for (const Number& sum : sums) values->push_back(from_number<C>(ring, sum));
    ++values;
  }
}

}  // namespace

template <Coefficient C>
Map<C> compose(const Map<C>& outer, const Map<C>& inner, const Truncation& truncation, const Options& options) {
  if (outer.empty()) return {};
  return guarded(options.stop, [&] {
    const PolynomialRing& outer_ring = Access::context(outer[0]);
    if (inner.size() != outer_ring.size() || inner.empty()) {
      throw InputError("the inner map has " + std::to_string(inner.size()) + " components, but the outer one, in " +
                       outer_ring.describe() + ", has " + std::to_string(outer_ring.size()) + " variables");
    }
    if (outer[0].ring().modulus() != inner[0].ring().modulus()) throw InputError("the two maps have different moduli");
    const PolynomialRing& ring = Access::context(inner[0]);
    return wrap_all(inner[0].ring(), compose_terms({ring, Cutoff(ring, truncation), options}, outer_ring,
                                                   terms_of_all(outer), terms_of_all(inner)));
  });
}

template <Coefficient C>
Map<C> invert(const Map<C>& map, const Truncation& truncation, const Options& options) {
  if (map.empty()) return {};
  return guarded(options.stop, [&] {
    const PolynomialRing& ring = Access::context(map[0]);
    if (map.size() > ring.size()) {
      throw InputError("a map of " + std::to_string(map.size()) + " components in " + std::to_string(ring.size()) +
                       " variables has no inverse");
    }
    const Cutoff wanted(ring, truncation);
    const Cutoff total(ring, Truncation::degree(static_cast<i64>(wanted.total_degree_bound())));
    std::vector<Value> inverse = invert_terms({ring, total, options}, terms_of_all(map));
    for (Value& component : inverse) component = wanted.apply(std::move(component));
    return wrap_all(map[0].ring(), std::move(inverse));
  });
}

template <Coefficient C>
std::vector<std::vector<C>> evaluate(const Map<C>& map, const std::vector<std::vector<std::type_identity_t<C>>>& points,
                                     const Options& options) {
  return guarded(options.stop, [&] {
    std::vector<std::vector<C>> values(points.size());
    if (map.empty()) return values;
    const PolynomialRing& ring = Access::context(map[0]);
    for (const std::vector<C>& point : points) require_coordinates(ring, point.size());
    const MonomialTree tree(ring, terms_of_all(map), 1);
    Monitor monitor(options, 0);
    Team::run(Request(options).worthwhile_threads(static_cast<double>(points.size() * tree.nodes.size())), monitor,
              [&](Team& team) {
                team.for_each(ceil_div(points.size(), kPointsAtOnce), [&](size_t k) {
                  const size_t first = k * kPointsAtOnce;
                  evaluate_some(ring, tree,
                                std::span(points).subspan(first, std::min(kPointsAtOnce, points.size() - first)),
                                &values[first], map.size());
                });
              });
    return values;
  });
}

template <Coefficient C>
Polynomial<C> divide_series(const Polynomial<C>& f, const Polynomial<C>& g, const Truncation& truncation,
                            const Options& options) {
  return wrap_result(f.ring(), options.stop, [&](const PolynomialRing& ring) {
    require_same_ring(ring, Access::context(g));
    const Cutoff cutoff(ring, truncation);
    return divide_by_unit({ring, cutoff, options}, cutoff.apply(Access::terms(f).clone()),
                          cutoff.apply(Access::terms(g).clone()));
  });
}

#define SUMSET_INSTANTIATE(C)                                                                                       \
  template Map<C> compose(const Map<C>&, const Map<C>&, const Truncation&, const Options&);                         \
  template Map<C> invert(const Map<C>&, const Truncation&, const Options&);                                         \
  template std::vector<std::vector<C>> evaluate(const Map<C>&, const std::vector<std::vector<C>>&, const Options&); \
  template Polynomial<C> divide_series(const Polynomial<C>&, const Polynomial<C>&, const Truncation&, const Options&);
SUMSET_FOR_EACH_COEFFICIENT(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset
