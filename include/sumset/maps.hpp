#pragma once

#include <sumset/polynomial.hpp>
#include <type_traits>

namespace sumset {

namespace detail::untyped {
SUMSET_API std::vector<SharedValue> compose(PolynomialList outer, PolynomialList inner, const Truncation& truncation,
                                            const Options& options);
SUMSET_API std::vector<SharedValue> invert(PolynomialList map, const Truncation& truncation, const Options& options);
SUMSET_API SharedValue divide_series(PolynomialRef f, PolynomialRef g, const Truncation& truncation,
                                     const Options& options);
}  // namespace detail::untyped

/// A polynomial map: its components, all in one ring.
template <Coefficient C>
using Map = std::vector<Polynomial<C>>;

/// Each component of `outer`, with its k-th variable replaced by the k-th component of `inner`. The result and the
/// truncation belong to the ring of `inner`, which has one component for each variable of `outer`.
template <Coefficient C>
[[nodiscard]] Map<C> compose(const Map<C>& outer, const Map<C>& inner,
                             const Truncation& truncation = Truncation::none(), const Options& options = {}) {
  if (outer.empty()) return {};
  auto images = detail::untyped::compose(outer, inner, truncation, options);
  return detail::Access::wrap(inner[0].ring(), std::move(images));
}

/// The inverse of a map that fixes the origin, up to a total degree. If there are fewer components than variables, the
/// last variables are parameters. Throws MathError if the linear part has no inverse.
template <Coefficient C>
[[nodiscard]] Map<C> invert(const Map<C>& map, const Truncation& truncation, const Options& options = {}) {
  if (map.empty()) return {};
  return detail::Access::wrap(map[0].ring(), detail::untyped::invert(map, truncation, options));
}

/// The map's value at each of many points.
template <Coefficient C>
[[nodiscard]] SUMSET_API std::vector<std::vector<C>> evaluate(
    const Map<C>& map, const std::vector<std::vector<std::type_identity_t<C>>>& points, const Options& options = {});

/// The first series divided by the second, which must have a unit as its constant term.
template <Coefficient C>
[[nodiscard]] Polynomial<C> divide_series(const Polynomial<C>& f, const Polynomial<C>& g, const Truncation& truncation,
                                          const Options& options = {}) {
  return detail::Access::wrap(f.ring(), detail::untyped::divide_series(f, g, truncation, options));
}

}  // namespace sumset
