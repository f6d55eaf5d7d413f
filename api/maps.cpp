#include <sumset/maps.hpp>

#include "api/access.hpp"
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

}  // namespace

template <Coefficient C>
Map<C> compose(const Map<C>& outer, const Map<C>& inner, const Truncation& truncation, const Options& options) {
  if (outer.empty()) return {};
  return guarded(options.stop, [&] {
    const PolynomialRing& outer_ring = Access::context(outer[0]);
    require_composable(outer_ring, inner.size(), inner.empty() ? outer_ring : Access::context(inner[0]));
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
    require_invertible(ring, map.size());
    return wrap_all(map[0].ring(), invert_terms({ring, Cutoff(ring, truncation), options}, terms_of_all(map)));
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

#define SUMSET_INSTANTIATE(C)                                                               \
  template Map<C> compose(const Map<C>&, const Map<C>&, const Truncation&, const Options&); \
  template Map<C> invert(const Map<C>&, const Truncation&, const Options&);                 \
  template Polynomial<C> divide_series(const Polynomial<C>&, const Polynomial<C>&, const Truncation&, const Options&);
SUMSET_FOR_EACH_COEFFICIENT(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset
