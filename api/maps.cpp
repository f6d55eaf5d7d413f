#include <sumset/maps.hpp>

#include "algebra/evaluate.hpp"
#include "algebra/power_tables.hpp"
#include "api/access.hpp"
#include "cpu/threads/team.hpp"
#include "dispatch/analysis/request.hpp"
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

/// Calls `body(first, count)` for batches of points, on as many threads as the work repays.
void for_each_batch(size_t points, size_t batch, double nanoseconds_each, const Options& options,
                    const std::function<void(size_t, size_t)>& body) {
  Monitor monitor(options, 0);
  Team::run(
      Request(options).worthwhile_threads(static_cast<double>(points) * nanoseconds_each), monitor, [&](Team& team) {
        team.for_each(ceil_div(points, batch), [&](size_t k) { body(k * batch, std::min(batch, points - k * batch)); });
      });
}

// The components of a Taylor map have the same monomials, which one tree computes once.
void evaluate_all(const PolynomialRing& ring, Components map, std::span<const std::vector<double>> points,
                  std::vector<double>* values, const Options& options) {
  const MapTree tree = make_map_tree(ring, map, 1);
  for_each_batch(points.size(), kPointsAtOnce, static_cast<double>(tree.tree.size()), options,
                 [&](size_t first, size_t count) {
                   evaluate_doubles(tree, map.size(), points.subspan(first, count), values + first);
                 });
}

template <class C>
void evaluate_all(const PolynomialRing& ring, Components map, std::span<const std::vector<C>> points,
                  std::vector<C>* values, const Options& options) {
  constexpr double kTabledTerm = 2;
  constexpr double kExactTerm = 30;
  const bool tabled = !ring.arithmetic.grows() && common_shift(map).empty();
  std::vector<PowerTables> tables;
  double terms = 0;
  for (const Value* f : map) {
    if (tabled) tables.emplace_back(ring, *f);
    terms += static_cast<double>(f->size()) + 10;
  }
  const size_t batch = tabled ? PowerTables::kPointsAtOnce : 1;
  for_each_batch(points.size(), batch, terms * (tabled ? kTabledTerm : kExactTerm), options,
                 [&](size_t first, size_t count) {
                   std::vector<Number> coordinates;
                   for (const std::vector<C>& point : points.subspan(first, count)) {
                     for (const C& x : point) coordinates.push_back(to_number(ring, x));
                   }
                   std::vector<Number> results(count);
                   for (size_t c = 0; c < map.size(); ++c) {
                     tabled ? tables[c].evaluate(coordinates, results)
                            : (void)(results[0] = evaluate_terms(ring, *map[c], coordinates));
                     for (size_t p = 0; p < count; ++p) values[first + p].push_back(from_number<C>(ring, results[p]));
                   }
                 });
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
    const std::vector<const Value*> all = terms_of_all(map);
    common_shift(all).empty() ? evaluate_all(ring, all, std::span(points), values.data(), options)
                              : evaluate_all<C>(ring, all, std::span(points), values.data(), options);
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
