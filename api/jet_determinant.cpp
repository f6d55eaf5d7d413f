#include <bit>
#include <sumset/jet_maps.hpp>

#include "api/jet_access.hpp"

namespace sumset {
using namespace detail;
namespace {

template <class C>
using JetRowList = std::vector<std::vector<Jet<C>>>;

/// For each set of columns, the minor of as many first rows. Nothing is divided, so constant terms do not matter.
template <class C>
Jet<C> by_all_minors(const JetRowList<C>& rows, const JetSpace<C>& space) {
  constexpr size_t kMost = 16;
  if (rows.size() > kMost) throw ResourceError("the constant terms of this matrix of jets lack over 16 in rank");
  std::vector<Jet<C>> minors(size_t{1} << rows.size(), space.constant(0));
  minors[0] = space.constant(1);
  for (size_t set = 0; set + 1 < minors.size(); ++set) {
    poll_stop();
    const Jet<C> minor = std::exchange(minors[set], space.constant(0));
    for (size_t j = 0; j < rows.size() && minor != 0; ++j) {
      if ((set >> j & 1) != 0) continue;
      const Jet<C> term = minor * rows[std::popcount(set)][j];
      std::popcount(set >> j) % 2 == 0 ? minors[set | size_t{1} << j] += term : minors[set | size_t{1} << j] -= term;
    }
  }
  return minors.back();
}

/// How good a pivot it is. Over floats its constant term should not be small beside its other terms.
template <class C>
double merit_of(const Jet<C>& f) {
  if constexpr (Floating<C>) {
    const std::vector<double> norms = f.order_norms();
    return norms.size() > 1 && norms[0] < 1e-4 * norms[1] ? 0 : norms[0];
  } else {
    return f.truncate(0) != 0;
  }
}

}  // namespace

// With the greatest pivots first, whatever is nearly singular is left for the minors.
template <Coefficient C>
Jet<C> detail::determinant_of_jets(const JetRowList<C>& given, const Options& options) {
  constexpr size_t kFew = 6;
  return executing_on_host(options, [&](const Execution& /*in force*/) {
    if (given.empty() || std::ranges::any_of(given, [&](const auto& row) { return row.size() != given.size(); }))
      throw InputError("a determinant needs a square matrix with at least one entry");
    JetSpace<C> space = given[0][0].space();
    for (const auto& row : given) space = JetAccess::common_space(space, JetAccess::common_space(row));
    JetRowList<C> rows = given;
    Jet<C> product = space.constant(1);
    while (rows.size() > kFew) {
      std::tuple<double, size_t, size_t> best{0, 0, 0};
      for (size_t k = 0; k < rows.size() * rows.size(); ++k)
        best = std::max(best, {merit_of(rows[k / rows.size()][k % rows.size()]), k / rows.size(), k % rows.size()});
      const auto [merit, i, j] = best;
      if (merit == 0) break;
      const std::vector<Jet<C>> top = std::move(rows[i]);
      rows.erase(rows.begin() + i);
      product *= (i + j) % 2 == 0 ? top[j] : -top[j];
      for (std::vector<Jet<C>>& row : rows) {
        poll_stop();
        const Jet<C> multiple = row[j] / top[j];
        for (size_t k = 0; k < row.size(); ++k) row[k] -= multiple * top[k];
        row.erase(row.begin() + j);
      }
    }
    return product * by_all_minors(rows, space);
  });
}

#define SUMSET_INSTANTIATE(C) template Jet<C> detail::determinant_of_jets(const JetRowList<C>&, const Options&);
SUMSET_FOR_EACH_COEFFICIENT(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset
