#include "dispatch/plan/analysis.hpp"

#include <cmath>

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

double estimate_distinct(const Matrix& matrix, double products, double most) {
  constexpr double kMaxSamples = 128;
  const auto count = static_cast<double>(matrix.count());
  const double affordable = cost::kSamplingShare * products / (cost::kEdgeStep * matrix.edge_steps());
  // One or two samples would mostly mislead.
  const auto samples = static_cast<size_t>(std::min(affordable, kMaxSamples));
  const double estimate = samples < 3 ? count : matrix.estimate_distinct(samples);
  return std::max(1.0, std::min({estimate, count, most}));
}

double box_cells(const Frame& frame, size_t first, size_t last) {
  double cells = 1;
  for (size_t a = first; a < last && cells < 1e100; ++a) cells *= static_cast<double>(frame.axes[a].extent());
  return cells;
}

Analysis::Analysis(const Product& subject)
    : product(subject),
      frame(find_frame(subject)),
      products(static_cast<double>(subject.matrix().count())),
      terms(estimate_distinct(subject.matrix(), products, box_cells(frame, 0, frame.axes.size()))),
      product_cost(coefficient_cost(subject)) {}

}  // namespace sumset::detail
