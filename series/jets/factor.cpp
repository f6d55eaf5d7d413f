#include "series/jets/factor.hpp"
#include "series/jets/low_degrees.hpp"
#include "series/jets/unpacked.hpp"

namespace sumset::detail {
namespace {

/// Below this many monomials, spreading the entries over lanes costs more than it saves.
constexpr size_t kLeastForOrbits = 30;

template <class Entry>
[[gnu::noinline]] void add_by_rows(const Subspace& subspace, Degrees parts, const Factor<Entry>& x,
                                   const Factor<Entry>& y, const Entry& factor, Entry* out) {
  for (size_t n = parts.least; n <= parts.greatest; ++n) {
    poll_stop_before(subspace.start(n));
    inner_product<Entry>(subspace.products(n), x.entries, x.degrees, y.entries, y.degrees,
                         [factor, part = out + subspace.start(n)](size_t row, const Entry& sum) {
                           add_product(part[row], factor, sum);
                         });
  }
}

/// For a factor that is linear in one or two variables: each moves the other's terms up. False if it has more.
template <class Entry>
[[gnu::noinline]] bool add_by_shifts(const Subspace& subspace, Degrees parts, const Entry* linear, const Entry* other,
                                     const Entry& factor, Entry* out) {
  const Entry* const end = linear + subspace.start(2);
  if (std::count_if(linear + 1, end, [](const Entry& c) { return c != Entry(); }) > 2) return false;
  for (size_t v = 1; linear + v != end; ++v) {
    if (linear[v] == Entry()) continue;
    const u32* const higher = subspace.times(subspace.first_variable(v));
    const Entry by = times(factor, linear[v]);
    for (size_t k = subspace.start(parts.least - 1), last = subspace.start(parts.greatest); k < last; ++k) {
      if (higher[k] != Basis::kDropped) add_product(out[higher[k]], by, other[k]);
    }
  }
  return true;
}

/// The members of an orbit have the same entries in their lanes, each turned by one more place.
template <size_t kPeriod, class Entry>
void spread_orbits(const Orbit* orbit, const Orbit* end, const Entry* entries, Lanes<Entry, 4>* out) {
  for (; orbit != end; ++orbit) {
    const Orbit members = *orbit;
    const std::array values{entries[members[0]], entries[members[1]], entries[members[2]], entries[members[3]]};
#pragma GCC unroll 4
    for (size_t turn = 0; turn < kPeriod; ++turn)
      out[members[turn]].fill([&](size_t lane) { return values[(lane + turn) % kPeriod]; });
  }
}

}  // namespace

template <class Entry>
auto Factor<Entry>::spread(const Subspace& subspace, const Symmetry& symmetry, size_t degree) -> const Spread* {
  if constexpr (Native<Entry>) {
    if (spread_ == nullptr) {
      spread_ = room_.renew(subspace.start(subspace.top_degree()));
      spread_end_ = symmetry.starts[degrees.least];
    }
    const size_t end = symmetry.starts[std::min(degree, degrees.greatest) + 1];
    if (end <= spread_end_) return spread_;
    const Orbit* const orbits = symmetry.orbits.data();
    symmetry.length == 3 ? spread_orbits<3>(orbits + spread_end_, orbits + end, entries, spread_)
                         : spread_orbits<4>(orbits + spread_end_, orbits + end, entries, spread_);
    spread_end_ = end;
  }
  return spread_;
}

template <class Entry>
[[gnu::noinline]] void Factor<Entry>::add_by_orbits(const Subspace& subspace, Degrees parts, Factor& x, Factor& y,
                                                    const Entry& factor, Entry* out) {
  if constexpr (Native<Entry>) {
    vectorised([&] {
      const Symmetry& symmetry = subspace.symmetry();
      const Spread* const a = x.spread(subspace, symmetry, parts.greatest - y.degrees.least);
      const Spread* const b = y.spread(subspace, symmetry, parts.greatest - x.degrees.least);
      for (size_t n = parts.least; n <= parts.greatest; ++n) {
        poll_stop_before(subspace.start(n));
        // All four are read before any is written, since a short orbit names a monomial more than once.
        inner_product<Spread>(
            subspace.orbit_products(n), a, x.degrees, b, y.degrees,
            [by = factor, to = out, orbits = symmetry.of_degree(n).data()](size_t row, const Spread& sum) {
              const Orbit orbit = orbits[row];
              Spread term;
              set_product(term, by, sum);
              std::array<Entry, 4> totals;
              for (size_t lane = 0; lane < orbit.size(); ++lane) totals[lane] = to[orbit[lane]] + term.get(lane);
              for (size_t lane = 0; lane < orbit.size(); ++lane) to[orbit[lane]] = totals[lane];
            });
      }
    });
  }
}

template <class Entry>
void Factor<Entry>::add_inner(const Subspace& subspace, Degrees parts, Factor& x, Factor& y, const Entry& factor,
                              Entry* out) {
  if constexpr (Native<Entry>) {
    const size_t n = subspace.start(2) - 1;
    if (parts.least == 2 && n <= kFewVariables && subspace.start(3) == (n + 1) * (n + 2) / 2) {
      kSecondDegrees<Entry>[n - 1](x.entries + 1, y.entries + 1, factor, out + subspace.start(2));
      if (++parts.least > parts.greatest) return;
    }
    if constexpr (std::is_same_v<Entry, double>) {
      if (parts.least == 3 && n <= kFewVariables && 6 * subspace.start(4) == (n + 1) * (n + 2) * (n + 3) &&
          x.degrees.greatest > 1 && y.degrees.greatest > 1) {
        (&x == &y ? kThirdDegrees<true> : kThirdDegrees<false>)[n - 1](x.entries + 1, y.entries + 1, factor,
                                                                       out + subspace.start(3));
        if (++parts.least > parts.greatest) return;
      }
    }
    if (x.degrees.greatest == 1 && add_by_shifts(subspace, parts, x.entries, y.entries, factor, out)) return;
    if (y.degrees.greatest == 1 && add_by_shifts(subspace, parts, y.entries, x.entries, factor, out)) return;
    if (subspace.size() >= kLeastForOrbits && subspace.symmetry().length != 0)
      return add_by_orbits(subspace, parts, x, y, factor, out);
    add_by_rows(subspace, parts, x, y, factor, out);
  } else {
    add_unpacked_inner(subspace, parts, x, y, factor, out);
  }
}

#define SUMSET_INSTANTIATE(Entry) template struct Factor<Entry>;
SUMSET_FOR_EACH_ENTRY(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset::detail
