#include "dispatch/plan/analysis.hpp"

#include <cmath>
#include <numeric>

#include "cpu/threads/team.hpp"
#include "dispatch/plan/costs.hpp"

namespace sumset::detail {
namespace {

double coefficient_cost(const Product& product) {
  const auto a = static_cast<double>(product.rows().needed_limbs());
  const auto b = static_cast<double>(product.columns().needed_limbs());
  if (std::max(a, b) == 1) return cost::kNarrowProduct[product.sum_limbs()];
  if (std::max(a, b) == 2 && product.sum_limbs() <= 4) return cost::kTwoLimbProduct;
  // GMP is quadratic up to a few dozen limbs, and then grows more slowly.
  constexpr double kQuadraticLimbs = 32;
  const double shorter = std::min(a, b);
  const double per_limb = shorter < kQuadraticLimbs ? shorter : std::sqrt(shorter * kQuadraticLimbs);
  return cost::kWideProduct + cost::kWideLimbProduct * std::max(a, b) * (per_limb + 2);
}

}  // namespace

// A key that m entries share is drawn m times as often as a lone one, so 1/m has the mean distinct/count.
double estimate_distinct(const Matrix& matrix, double products, double most, const Request& request) {
  constexpr double kMaxSamples = 128;
  const auto count = static_cast<double>(matrix.count());
  const double each = cost::kEdgeStep * matrix.edge_steps();
  const auto samples = static_cast<size_t>(std::min(cost::kSamplingShare * products / each, kMaxSamples));
  if (samples < 3 || count == 0) return std::max(1.0, std::min(count, most));  // one or two would mostly mislead
  std::vector<double> shares(samples);
  Monitor monitor(request.options(), 0);
  Team::run(request.worthwhile_threads(each * static_cast<double>(samples)), monitor, [&](Team& team) {
    team.for_each(samples, [&](size_t s) {
      const auto down = static_cast<u64>((u128{s} << 64 | scramble(2 * s)) / samples);
      shares[s] = 1 / static_cast<double>(matrix.repeats(matrix.entry_at(down, scramble(2 * s + 1))));
    });
  });
  const double mean = std::accumulate(shares.begin(), shares.end(), 0.0) / static_cast<double>(samples);
  return std::max(1.0, std::min(mean * count, most));
}

double box_cells(const Frame& frame, size_t first, size_t last) {
  double cells = 1;
  for (size_t a = first; a < last && cells < 1e100; ++a) cells *= static_cast<double>(frame.axes[a].extent());
  return cells;
}

Analysis::Analysis(const Product& subject, const Request& asked)
    : product(subject),
      request(asked),
      frame(find_frame(subject)),
      products(static_cast<double>(subject.matrix().count())),
      terms(estimate_distinct(subject.matrix(), products, box_cells(frame, 0, frame.axes.size()), asked)),
      product_cost(coefficient_cost(subject)) {}

}  // namespace sumset::detail
