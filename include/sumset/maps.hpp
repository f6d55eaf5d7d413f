#pragma once

#include <sumset/polynomial.hpp>
#include <type_traits>

namespace sumset {

/// A polynomial map: its components, all in one ring.
template <Coefficient C>
using Map = std::vector<Polynomial<C>>;

/// Each component of `outer`, with its k-th variable replaced by the k-th component of `inner`. The result and the
/// truncation belong to the ring of `inner`, which has one component for each variable of `outer`.
template <Coefficient C>
[[nodiscard]] SUMSET_API Map<C> compose(const Map<C>& outer, const Map<C>& inner,
                                        const Truncation& truncation = Truncation::none(), const Options& options = {});

/// The inverse of a map that fixes the origin, up to a total degree. If there are fewer components than variables, the
/// last variables are parameters. Throws MathError if the linear part has no inverse.
template <Coefficient C>
[[nodiscard]] SUMSET_API Map<C> invert(const Map<C>& map, const Truncation& truncation, const Options& options = {});

/// The map's value at each of many points.
template <Coefficient C>
[[nodiscard]] SUMSET_API std::vector<std::vector<C>> evaluate(
    const Map<C>& map, const std::vector<std::vector<std::type_identity_t<C>>>& points, const Options& options = {});

/// The first series divided by the second, which must have a unit as its constant term.
template <Coefficient C>
[[nodiscard]] SUMSET_API Polynomial<C> divide_series(const Polynomial<C>& f, const Polynomial<C>& g,
                                                     const Truncation& truncation, const Options& options = {});

}  // namespace sumset
