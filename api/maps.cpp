#include <sumset/maps.hpp>

#include "api/access.hpp"
#include "series/functions/truncated.hpp"
#include "series/maps/compose.hpp"

namespace sumset::detail {

std::vector<SharedValue> untyped::compose(PolynomialList outer, PolynomialList inner, const Truncation& truncation,
                                          const Options& options) {
  const PolynomialRing& outer_ring = outer[0].ring;
  require_composable(outer_ring, inner.size(), inner.empty() ? outer_ring : inner[0].ring);
  return calling(inner[0].ring, truncation, options, [&](const Call& call) {
    return hand_out_all(
        call.ring, compose_terms(call, outer_ring, terms_of_all(outer_ring, outer), terms_of_all(call.ring, inner)));
  });
}

std::vector<SharedValue> untyped::invert(PolynomialList map, const Truncation& truncation, const Options& options) {
  require_invertible(map[0].ring, map.size());
  return calling(map[0].ring, truncation, options, [&](const Call& call) {
    return hand_out_all(call.ring, invert_terms(call, terms_of_all(call.ring, map)));
  });
}

SharedValue untyped::divide_series(PolynomialRef f, PolynomialRef g, const Truncation& truncation,
                                   const Options& options) {
  require_same_ring(f.ring, g.ring);
  return calling(f.ring, truncation, options, [&](const Call& call) {
    return hand_out(f.ring,
                    divide_by_unit(call, call.cutoff.apply(f.terms().clone()), call.cutoff.apply(g.terms().clone())));
  });
}

}  // namespace sumset::detail
