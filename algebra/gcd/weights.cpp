#include "algebra/gcd/weights.hpp"

#include <cmath>
#include <numeric>

#include "common/base/limits.hpp"
#include "common/execution/execution.hpp"

namespace sumset::detail {
namespace {

[[noreturn]] void throw_gcd_too_long() {
  throw ResourceError("the degrees are too high for a gcd, whose images are dense polynomials in one variable");
}

}  // namespace

GcdOperands::GcdOperands(const Call& call, const Value& f, const Value& g)
    : both{TermColumns(f), TermColumns(g)}, call_(call) {
  const PolynomialRing& ring = call.ring;
  const std::array degrees{partial_degrees(ring, f), partial_degrees(ring, g)};
  for (size_t v = 0; v < ring.size(); ++v) {
    if (degrees[0][v] != 0 || degrees[1][v] != 0) variables.push_back(v);
  }
  const size_t n = variables.size();
  require_memory(static_cast<double>((both[0].padded + both[1].padded) * (4 * n + 20)), call.execution.memory(),
                 "this gcd");
  for (TermColumns& operand : both) operand.exponents.resize(operand.padded * n);
  for (size_t place = 0; place < n; ++place) {
    const size_t v = variables[place];
    u64 stride = std::gcd(degrees[0][v], degrees[1][v]);
    const auto unpack = [&](u64 divisor) {
      for (TermColumns& operand : both) stride = unpack_column(operand, place, ring.order, v, divisor, stride);
    };
    unpack(1);
    if (stride != 1) unpack(stride);
    strides.push_back(stride);
    for (size_t k = 0; k < both.size(); ++k) both[k].degrees.push_back(degrees[k][v] / stride);
  }
}

bool GcdOperands::look_coprime() const {
  bool is_shared = false;
  for (size_t v = 0; v < variables.size(); ++v) {
    if (both[0].degrees[v] != 0 && both[1].degrees[v] != 0) {
      is_shared = true;
      continue;
    }
    const TermColumns& f = both[both[0].degrees[v] == 0 ? 1 : 0];
    if (std::count(f.column(v), f.column(v) + f.padded, f.degrees[v]) == 1) return true;
  }
  return !is_shared;
}

bool GcdOperands::take_weights() {
  std::array ranges{weigh_terms(both[0], weights), weigh_terms(both[1], weights)};
  const auto suits = [&](size_t k) { return ranges[k].lightest == 1 || ranges[k].heaviest == 1; };
  if (!suits(0) && !suits(1)) return false;
  if (!suits(0) || (suits(1) && both[1].padded < both[0].padded)) {
    std::swap(both[0], both[1]);
    std::swap(ranges[0], ranges[1]);
    is_swapped = !is_swapped;
  }
  const bool negate = ranges[0].heaviest != 1;
  for (i64& weight : weights) weight = negate ? -weight : weight;
  for (size_t k = 0; k < both.size(); ++k) number_buckets(both[k], ranges[k], negate);
  require_memory(static_cast<double>(both[0].span + both[1].span) * 320, call_.execution.memory(), "this gcd");
  return true;
}

bool GcdOperands::choose_short_weights() {
  const size_t n = variables.size();
  for (size_t v = 0; v < n; ++v) {
    weights.assign(n, 0);
    weights[v] = 1;
    if (take_weights()) return true;
  }
  for (const i64 first : {1, -1, 2, -2}) {
    weights.assign(n, 1);
    weights[0] = first;
    if (take_weights()) return true;
  }
  return false;
}

bool GcdOperands::choose_weights(Random& random) {
  constexpr int kMostDraws = 200;
  const size_t n = variables.size();
  // Each variable gets the same share of the span, so one of a huge degree mostly has no weight.
  // In two variables inputs are mostly dense, and the roots of full buckets cost more than a longer span does.
  double share =
      (n == 2 ? 2.6 : 1.3) * std::sqrt(static_cast<double>(both[0].padded + both[1].padded) / static_cast<double>(n));
  double least_range = 1.5;
  weights.resize(n);
  for (int draw = 0; draw < kMostDraws; ++draw) {
    poll_stop();
    double reach = 0;
    for (size_t v = 0; v < n; ++v) {
      const auto degree = static_cast<double>(std::max(both[0].degrees[v], both[1].degrees[v]));
      if (degree >= 0x1p32) throw_gcd_too_long();
      const double range = std::max(share / degree, degree <= 64 ? least_range : 0);
      weights[v] = std::lround(range * random.signed_fraction() + random.signed_fraction() / 2);
      reach += degree * std::abs(static_cast<double>(weights[v]));
    }
    share *= reach == 0 ? 2 : 1.1;
    least_range *= 1.1;
    if (reach > kGreatestWeight) throw_gcd_too_long();
    if (reach != 0 && take_weights()) return true;
  }
  return false;
}

}  // namespace sumset::detail
