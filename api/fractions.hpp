#pragma once

#include <sumset/rational_function.hpp>

#include "algebra/fractions/fraction.hpp"
#include "algebra/gcd/gcd.hpp"
#include "api/access.hpp"

namespace sumset::detail {

/// Calls `body(fractions)` for a ring that has gcds.
template <class C, class Body>
auto with_fractions(const Ring<C>& ring, const Options& options, Body body) {
  return guarded(options.stop, [&] {
    const PolynomialRing& context = Access::context(ring);
    require_gcd_domain(context, "a rational function");
    if (options.stop.stop_requested()) throw Cancelled();
    const Cutoff none(context, Truncation::none());
    return body(Fractions({context, none, options}));
  });
}

template <class C>
RationalFunction<C> wrap_fraction(const Ring<C>& ring, Fraction f) {
  return Access::wrap(ring, std::make_shared<const Fraction>(std::move(f)));
}

}  // namespace sumset::detail
