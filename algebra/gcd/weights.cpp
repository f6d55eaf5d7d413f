#include "algebra/gcd/weights.hpp"

#include <cmath>
#include <numeric>

#include "common/base/isa.hpp"
#include "common/base/limits.hpp"
#include "common/base/monitor.hpp"
#include "cpu/gcd/kernels.hpp"

namespace sumset::detail {
namespace {

/// No weight of a term is greater in magnitude.
constexpr double kGreatestWeight = 0x1p30;

[[noreturn]] void throw_gcd_too_long() {
  throw ResourceError("the degrees are too high for a gcd, whose images are dense polynomials in one variable");
}

struct WeightRange {
  i64 least;
  i64 greatest;
  bool has_single_least;
  bool has_single_greatest;
};

/// Leaves the weights themselves in the buckets.
WeightRange weigh_terms(GcdOperand& f, const std::vector<i64>& weights) {
  const size_t size = f.terms->size();
  f.buckets.assign(f.padded, 0);
  return vectorised_if_long(size, [&, sums = reinterpret_cast<std::int32_t*>(f.buckets.data())] {
    for (size_t v = 0; v < weights.size(); ++v) {
      const auto weight = static_cast<std::int32_t>(weights[v]);
      const u32* const exponents = f.column(v);
      for (size_t i = 0; i < size; ++i) sums[i] += weight * static_cast<std::int32_t>(exponents[i]);
    }
    std::int32_t least = sums[0];
    std::int32_t greatest = sums[0];
    for (size_t i = 0; i < size; ++i) {
      least = std::min(least, sums[i]);
      greatest = std::max(greatest, sums[i]);
    }
    u32 lows = 0;
    u32 highs = 0;
    for (size_t i = 0; i < size; ++i) {
      lows += sums[i] == least;
      highs += sums[i] == greatest;
    }
    return WeightRange{least, greatest, lows == 1, highs == 1};
  });
}

void number_buckets(GcdOperand& f, const WeightRange& range, bool negate) {
  f.top_weight = negate ? -range.least : range.greatest;
  f.span = static_cast<size_t>(range.greatest - range.least);
  for (u32& bucket : std::span(f.buckets.data(), f.terms->size()))
    bucket = negate ? static_cast<u32>(range.greatest) - bucket : bucket - static_cast<u32>(range.least);
}

}  // namespace

GcdOperands::GcdOperands(const Call& call, const Value& f, const Value& g)
    : both{GcdOperand{&f, ceil_div(f.size(), kImagesAtOnce) * kImagesAtOnce},
           GcdOperand{&g, ceil_div(g.size(), kImagesAtOnce) * kImagesAtOnce}},
      call_(call) {
  const PolynomialRing& ring = call.ring;
  const std::array degrees{partial_degrees(ring, f), partial_degrees(ring, g)};
  for (size_t v = 0; v < ring.size(); ++v) {
    if (degrees[0][v] != 0 || degrees[1][v] != 0) variables.push_back(v);
  }
  const size_t n = variables.size();
  require_memory(static_cast<double>((both[0].padded + both[1].padded) * (4 * n + 20)), call.options.memory,
                 "this gcd");
  for (GcdOperand& operand : both) operand.exponents.assign(operand.padded * n, 0);
  Column exponents;
  for (size_t place = 0; place < n; ++place) {
    const size_t v = variables[place];
    const auto for_each_stretch = [&](auto body) {
      for (GcdOperand& operand : both) {
        const Value& terms = *operand.terms;
        const VariableReader reader(ring.order, terms.layout, v);
        in_columns(terms.size(), [&](size_t begin, size_t count) {
          reader.read(exponents.data(), terms.key(begin), count);
          body(operand.exponents.data() + place * operand.padded + begin, count);
        });
      }
    };
    u64 stride = std::gcd(degrees[0][v], degrees[1][v]);
    for_each_stretch([&](u32* out, size_t count) {
      for (size_t i = 0; i < count && stride != 1; ++i)
        stride = exponents[i] % stride == 0 ? stride : std::gcd(stride, exponents[i]);
      std::copy_n(exponents.begin(), count, out);
    });
    if (stride != 1)
      for_each_stretch([&](u32* out, size_t count) {
        for (size_t i = 0; i < count; ++i) out[i] = static_cast<u32>(exponents[i] / stride);
      });
    strides.push_back(stride);
    for (size_t k = 0; k < both.size(); ++k) both[k].degrees.push_back(degrees[k][v] / stride);
  }
}

bool GcdOperands::share_a_variable() const {
  return !std::equal(both[0].degrees.begin(), both[0].degrees.end(), both[1].degrees.begin(),
                     [](u64 a, u64 b) { return a == 0 || b == 0; });
}

bool GcdOperands::choose_weights(Chance& chance) {
  constexpr int kMostDraws = 200;
  const size_t n = variables.size();
  // Each variable gets the same share of the span, so one of a huge degree mostly has no weight.
  // In two variables inputs are mostly dense, and the roots of full buckets cost more than a longer span does.
  double share =
      (n == 2 ? 2.6 : 1.3) * std::sqrt(static_cast<double>(both[0].padded + both[1].padded) / static_cast<double>(n));
  double least_range = 1.5;
  weights.resize(n);
  for (int draw = 0; draw < kMostDraws; ++draw) {
    check_stop(call_.options);
    double reach = 0;
    for (size_t v = 0; v < n; ++v) {
      const auto degree = static_cast<double>(std::max(both[0].degrees[v], both[1].degrees[v]));
      if (degree >= 0x1p32) throw_gcd_too_long();
      const double range = std::max(share / degree, degree <= 64 ? least_range : 0);
      weights[v] = n == 1 ? 1 : std::lround(range * chance.signed_fraction() + chance.signed_fraction() / 2);
      reach += degree * std::abs(static_cast<double>(weights[v]));
    }
    share *= reach == 0 ? 2 : 1.1;
    least_range *= 1.1;
    if (reach > kGreatestWeight) throw_gcd_too_long();
    if (reach == 0) continue;
    std::array ranges{weigh_terms(both[0], weights), weigh_terms(both[1], weights)};
    const auto suits = [&](size_t k) { return ranges[k].has_single_least || ranges[k].has_single_greatest; };
    if (!suits(0) && !suits(1)) continue;
    if (!suits(0) || (suits(1) && both[1].padded < both[0].padded)) {
      std::swap(both[0], both[1]);
      std::swap(ranges[0], ranges[1]);
      is_swapped = !is_swapped;
    }
    const bool negate = !ranges[0].has_single_greatest;
    for (i64& weight : weights) weight = negate ? -weight : weight;
    for (size_t k = 0; k < both.size(); ++k) number_buckets(both[k], ranges[k], negate);
    return true;
  }
  return false;
}

}  // namespace sumset::detail
