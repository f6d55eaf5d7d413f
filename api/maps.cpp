#include <sumset/maps.hpp>

#include "api/access.hpp"
#include "cpu/threads/team.hpp"
#include "series/functions/truncated.hpp"
#include "series/maps/compose.hpp"
#include "series/maps/evaluate.hpp"

namespace sumset {
using namespace detail;

namespace {

template <class C>
Map<C> wrap_all(const Ring<C>& ring, std::vector<Value> all) {
  Map<C> map;
  for (Value& terms : all) map.push_back(Access::wrap(ring, std::move(terms)));
  return map;
}

void evaluate_some(const PolynomialRing& /*ring*/, const MapTree& map, std::span<const std::vector<double>> points,
                   std::vector<double>* values, size_t components) {
  evaluate_doubles(map, components, points, values);
}

template <class C>
void evaluate_some(const PolynomialRing& ring, const MapTree& map, std::span<const std::vector<C>> points,
                   std::vector<C>* values, size_t components) {
  for (const std::vector<C>& given : points) {
    std::vector<Number> point;
    point.reserve(given.size());
    for (const C& coordinate : given) point.push_back(to_number(ring, coordinate));
    for (const Number& value : evaluate_numbers(ring.arithmetic, map, components, point))
      values->push_back(from_number<C>(ring, value));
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
    const MapTree tree = make_map_tree(ring, terms_of_all(map), 1);
    Monitor monitor(options, 0);
    Team::run(Request(options).worthwhile_threads(static_cast<double>(points.size() * tree.tree.size())), monitor,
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
