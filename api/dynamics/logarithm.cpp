#include <sumset/dynamics.hpp>

#include "api/jet_access.hpp"

namespace sumset::detail {
namespace {

/// The field of the commutator of the derivatives along two fields.
template <class C>
JetMap<C> commutator(const JetMap<C>& f, const JetMap<C>& g) {
  const std::vector<size_t> variables = f.space().coordinates();
  std::vector<Jet<C>> all(f.size(), f.space().constant(0));
  for (size_t i = 0; i < all.size(); ++i) {
    for (size_t j = 0; j < all.size(); ++j)
      all[i] += f[j] * derivative(g[i], variables[j]) - g[j] * derivative(f[i], variables[j]);
  }
  return all;
}

/// Newton's step. If undoing the field leaves the small map x + e, the field lacks z / (1 - exp(-z)) of e, where z is
/// the commutator with the field. Four powers of z are enough to converge wherever that series does.
template <class C>
JetMap<C> correction(const JetMap<C>& field, const JetMap<C>& map, const Options& options) {
  const JetMap<C> rest = lie_exponential(-field, map, options) - JetMap<C>::identity(map.space());
  std::vector<Jet<C>> sum = rest.components();
  JetMap<C> power = rest;
  for (const int divisor : {2, 12, 0, -720}) {
    if (!Floating<C>) break;
    power = commutator(field, power);
    for (size_t i = 0; i < sum.size() && divisor != 0; ++i) sum[i] += power[i] / divisor;
  }
  return sum;
}

/// The greatest coefficient of each degree, beside that of the field and the map up to that degree.
template <Floating C>
double relative_size(const JetMap<C>& step, const JetMap<C>& field, const JetMap<C>& map) {
  std::vector<double> own(map.space().order() + 1);
  std::vector<double> scales(own.size());
  const auto raise = [](std::vector<double>& greatest, const JetMap<C>& all) {
    for (const Jet<C>& f : all)
      std::ranges::transform(greatest, f.order_norms(), greatest.begin(),
                             [](double a, double b) { return a > b ? a : b; });
  };
  raise(own, step);
  raise(scales, field);
  raise(scales, map);
  double size = 0;
  double scale = 1;
  for (size_t n = 1; n < own.size(); ++n) size += own[n] / (scale = std::max(scale, scales[n]));
  return size;
}

template <class C>
JetMap<C> refined(JetMap<C> field, const JetMap<C>& map, const Options& options) {
  constexpr double kRounding = std::is_same_v<C, Quad> ? 1e-33 : 1e-16;
  double before = HUGE_VAL;
  // Where the series end, each round settles a degree, or one link of a chain among the linear terms.
  const size_t rounds = (map.size() + 1) * (map.space().order() + 1) + (Floating<C> ? 200 : 0);
  for (size_t round = 0; round < rounds; ++round) {
    const JetMap<C> step = correction(field, map, options);
    field = field + step;
    if (std::ranges::all_of(step, [](const Jet<C>& f) { return f == 0; })) return field;
    if constexpr (Floating<C>) {
      // Once only rounding errors are left, the steps stop shrinking.
      const double size = relative_size(step, field, map);
      if (size < kRounding || (size >= before && size < 1e6 * kRounding)) return field;
      if (!std::isfinite(size)) break;
      before = size;
    }
  }
  throw MathError("the logarithm does not converge");
}

}  // namespace

template <Coefficient C>
std::vector<Jet<C>> logarithm(const std::vector<Jet<C>>& components, const Options& options) {
  return executing_on_host(options, [&](const Execution& /*in force*/) {
    const JetMap<C> map(components);
    if (map.size() != map.space().coordinates().size())
      throw InputError("a logarithm needs a component for each variable that is no parameter");
    std::vector<Jet<C>> linear;
    for (const Jet<C>& f : map) {
      if (f.truncate(0) != 0) throw MathError("a map with constant terms has no logarithm here; subtract them");
      linear.push_back(f.truncate(1));
    }
    const Options inner{.threads = options.threads, .memory = options.memory, .stop = options.stop};
    try {
      // The higher terms would grow wildly while the linear ones are still far off.
      return refined(refined(map - map, JetMap<C>(linear), inner), map, inner).components();
    } catch (const MathError&) {
      throw MathError("the map is too far from the identity for a logarithm with these coefficients");
    }
  });
}

#define SUMSET_INSTANTIATE(C) template std::vector<Jet<C>> logarithm(const std::vector<Jet<C>>&, const Options&);
SUMSET_FOR_EACH_COEFFICIENT(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset::detail
