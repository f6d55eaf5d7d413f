#include "series/jets/estimates.hpp"

#include <algorithm>
#include <cfloat>

#include "series/jets/conversions.hpp"

namespace sumset::detail {
namespace {

void require_sizes(const Arithmetic& arithmetic) {
  if (arithmetic.residues) throw InputError("the residues of " + arithmetic.name + " have no size");
}

double nearest_real(const Rational& a) { return a.to_double(); }
template <Floating S>
double nearest_real(const S& a) {
  return rounded_to<double>(a);
}

template <class Entry>
double magnitude_of(const Entry& a) {
  if constexpr (Native<Entry>) return std::abs(a);
  return std::abs(nearest_real(a));
}

Range range_product(Range a, Range b) {
  return std::minmax({a.first * b.first, a.first * b.second, a.second * b.first, a.second * b.second});
}

Range range_power(Range x, u64 exponent) {
  const auto power = [&](double base) { return std::pow(base, static_cast<double>(exponent)); };
  Range range = std::minmax({power(x.first), power(x.second)});
  if (exponent % 2 == 0 && x.first < 0 && x.second > 0) range.first = 0;
  return range;
}

struct LogNorm {
  double degree;
  double log;
};

/// The norms that tell how the series falls. Those that are zero do not: every other one of an odd function's is. Nor
/// do rounding errors in their place, which lie far below the line through two neighbours.
std::vector<LogNorm> telling_norms(std::span<const double> norms) {
  constexpr double kNoise = -20;  // the logarithm of 2e-9
  constexpr size_t kReach = 3;
  const auto is_noise = [](const LogNorm& point, const LogNorm& a, const LogNorm& b) {
    return point.log - a.log - (b.log - a.log) * (point.degree - a.degree) / (b.degree - a.degree) < kNoise;
  };
  std::vector<LogNorm> all;
  for (size_t n = 1; n < norms.size(); ++n) {
    if (norms[n] != 0) all.push_back({static_cast<double>(n), std::log(norms[n])});
  }
  std::vector<LogNorm> kept;
  for (size_t k = 0; k < all.size(); ++k) {
    bool noise = false;
    for (size_t a = k - std::min(k, kReach); a < k; ++a) {
      for (size_t b = k + 1; b < std::min(k + kReach + 1, all.size()); ++b) noise |= is_noise(all[k], all[a], all[b]);
    }
    if (!noise) kept.push_back(all[k]);
  }
  // The two ends have neighbours on one side only, and those are sound by now.
  if (kept.size() > 2 && is_noise(kept.back(), kept.end()[-2], kept.end()[-3])) kept.pop_back();
  if (kept.size() > 2 && is_noise(kept[0], kept[1], kept[2])) kept.erase(kept.begin());
  return kept;
}

}  // namespace

double norm_of(std::span<const double> sizes, double p) {
  if (!(p >= 1)) throw InputError("a norm's p must be at least 1");
  double greatest = 0;
  for (const double size : sizes) greatest = size > greatest || std::isnan(size) ? size : greatest;
  if (std::isinf(p) || greatest == 0 || !std::isfinite(greatest)) return greatest;
  if (p == 1) return std::accumulate(sizes.begin(), sizes.end(), 0.0);
  double sum = 0;
  for (const double size : sizes) sum += std::pow(size / greatest, p);
  return greatest * std::pow(sum, 1 / p);
}

template <class Entry>
std::vector<double> norms_by_degree(const JetTables& tables, const JetTerms<Entry>& f, double p) {
  require_sizes(tables.arithmetic);
  const Subspace& subspace = tables.subspace(f.mask);
  Buffer<double> sizes(f.entries.size());
  for (size_t k = 0; k < sizes.size(); ++k) sizes[k] = magnitude_of(f.entries[k]);
  std::vector<double> norms(tables.whole.top_degree() + 1);
  for (size_t n = 0; n <= f.greatest; ++n)
    norms[n] = norm_of({sizes.data() + subspace.start(n), sizes.data() + subspace.start(n + 1)}, p);
  return norms;
}

template <class Entry>
std::vector<double> norms_by_exponent(const JetTables& tables, const JetTerms<Entry>& f, size_t variable,
                                      double radius) {
  require_sizes(tables.arithmetic);
  const Subspace& subspace = tables.subspace(f.mask);
  const u32 position = subspace.position(variable);
  std::vector<double> norms(tables.cutoff.cap(variable).value_or(0) + 1);
  for (size_t n = 1; n <= f.greatest && position != Basis::kDropped; ++n) {
    for (size_t k = subspace.start(n); k < subspace.start(n + 1); ++k) {
      const u32 e = subspace.exponents(position)[k];
      norms[e] += magnitude_of(f.entries[k]) * std::pow(radius, static_cast<double>(n - e));
    }
  }
  return norms;
}

template <class Entry>
Range enclose_values(const JetTables& tables, const JetTerms<Entry>& f, std::span<const Range> box) {
  require_sizes(tables.arithmetic);
  for (const auto& [low, high] : box) {
    if (!(low <= high) || !std::isfinite(high - low))
      throw InputError("each range of a box is two finite numbers, the lower first");
  }
  const Subspace& subspace = tables.subspace(f.mask);
  const Entry* const entries = f.entries.data();
  const size_t count = f.entries.size();
  Range sum{nearest_real(entries[0]), nearest_real(entries[0])};
  double size = std::abs(sum.first);
  if (std::ranges::all_of(box, [](Range x) { return x == Range(-1, 1); })) {
    // Each term may take its coefficient's magnitude with either sign, unless its monomial is a square.
    std::array<double, 8> sums{};
    size_t k = 1;
    for (; k + sums.size() <= count; k += sums.size()) {
      for (size_t j = 0; j < sums.size(); ++j) sums[j] += std::abs(nearest_real(entries[k + j]));
    }
    for (; k < count; ++k) sums[0] += std::abs(nearest_real(entries[k]));
    const double spread = std::accumulate(sums.begin(), sums.end(), 0.0);
    size += spread;
    sum = {sum.first - spread, sum.second + spread};
    for (const u32 square : subspace.squares()) {
      const double c = square < count ? nearest_real(entries[square]) : 0;
      sum = {sum.first + std::max(c, 0.0), sum.second + std::min(c, 0.0)};
    }
  } else {
    std::vector<Range> ranges(count);
    // By exponent and variable. A pure power comes before its multiples.
    std::vector<Range> powers;
    for (size_t k = 1; k < count; ++k) {
      poll_stop(k);
      const size_t rest = subspace.rest(k);
      const size_t p = subspace.first_variable(k);
      if (rest == 0) {
        ranges[k] = range_power(box[subspace.variables()[p]], subspace.first_exponent(k));
        powers.resize(std::max(powers.size(), (subspace.first_exponent(k) + 1) * subspace.variables().size()));
      }
      Range& power = powers[subspace.first_exponent(k) * subspace.variables().size() + p];
      rest == 0 ? power = ranges[k] : ranges[k] = range_product(power, ranges[rest]);
      const double c = nearest_real(entries[k]);
      if (c == 0) continue;
      const Range term = std::minmax({c * ranges[k].first, c * ranges[k].second});
      sum = {sum.first + term.first, sum.second + term.second};
      size += std::max(-term.first, term.second);
    }
  }
  // Each term has up to two roundings for its sums, and a few for each variable.
  const auto terms = std::count_if(entries, entries + count, [](const Entry& c) { return c != Entry(); });
  const auto roundings = static_cast<double>(3 * box.size() + 2 + terms);
  if (!std::isfinite(size)) return {-HUGE_VAL, HUGE_VAL};
  const double slack = roundings * DBL_EPSILON * size;
  return {sum.first - slack, sum.second + slack};
}

// A straight line through the logarithms, by least squares.
double extrapolate_norms(std::span<const double> norms, double radius) {
  if (!(radius >= 0)) throw InputError("a radius must not be negative");
  double count = 0;
  double degrees = 0;
  double squares = 0;
  double logs = 0;
  double products = 0;
  double last = 0;
  double widest_gap = 0;
  for (const auto& [degree, log] : telling_norms(norms)) {
    ++count;
    degrees += degree;
    squares += degree * degree;
    logs += log;
    products += degree * log;
    widest_gap = std::max(widest_gap, degree - std::exchange(last, degree));
  }
  // After a longer gap than it has had before, the series has ended: the jet is a polynomial.
  if (count == 0 || static_cast<double>(norms.size() - 1) - last > widest_gap) return 0;
  const double slope = count == 1 ? 0 : (count * products - degrees * logs) / (count * squares - degrees * degrees);
  const auto next = static_cast<double>(norms.size());
  return std::exp(logs / count + slope * (next - degrees / count) + next * std::log(radius));
}

#define SUMSET_INSTANTIATE(Entry)                                                                           \
  template std::vector<double> norms_by_degree(const JetTables&, const JetTerms<Entry>&, double);           \
  template std::vector<double> norms_by_exponent(const JetTables&, const JetTerms<Entry>&, size_t, double); \
  template Range enclose_values(const JetTables&, const JetTerms<Entry>&, std::span<const Range>);
SUMSET_FOR_EACH_ENTRY(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset::detail
