#include "dispatch/analysis/analysis.hpp"

#include <cmath>

#include "common/numbers/add_product.hpp"
#include "dispatch/analysis/costs.hpp"

namespace sumset::detail {
namespace {

/// Wide integers cost their own widths, which a sample shows.
double mean_limbs(const Operand& operand, size_t size) {
  constexpr size_t kSamples = 16;
  if (operand.needed_limbs() <= 2) return static_cast<double>(operand.needed_limbs());
  size_t sum = 0;
  for (size_t k = 0; k < kSamples; ++k)
    sum += needed_limbs(operand.coefficients + below(scramble(k), size) * operand.limbs, operand.limbs);
  return std::max(2.5, static_cast<double>(sum) / kSamples);
}

/// A bound on the monomials that a truncation keeps. Sampling cannot afford to find it when few products are kept.
double kept_monomials(const Cutoff& cutoff) {
  if (!cutoff.active()) return HUGE_VAL;
  double box = 1;
  bool all_weighted = true;
  for (size_t v = 0; v < cutoff.ring().size(); ++v) {
    const auto cap = cutoff.cap(v);
    box *= cap ? static_cast<double>(*cap) + 1 : HUGE_VAL;
    all_weighted = all_weighted && cutoff.weight(v) != 0;
  }
  return all_weighted ? std::min(box, simplex_points(static_cast<double>(cutoff.limit()), cutoff.ring().size())) : box;
}

}  // namespace

double product_cost_of(const Product& product) {
  switch (product.arithmetic().format) {
    case WordFormat::complex: return costs().complex_product;
    case WordFormat::binary128: return costs().quad_product;
    case WordFormat::binary64:
    case WordFormat::integer: break;
  }
  const double a = mean_limbs(product.rows(), product.matrix().rows().size);
  const double b = mean_limbs(product.columns(), product.matrix().columns().size);
  return std::max(a, b) == 1 ? costs().narrow_product(product.sum_limbs()) : coefficient_cost(a, b);
}

double coefficient_cost(double a_limbs, double b_limbs) {
  const double longer = std::max(a_limbs, b_limbs);
  const double shorter = std::min(a_limbs, b_limbs);
  if (longer <= 2) return longer == 1 ? costs().narrow_product(2) : costs().two_limb_product;
  // GMP is quadratic up to a few dozen limbs, and then grows more slowly.
  constexpr double kQuadraticLimbs = 32;
  const double per_limb = shorter < kQuadraticLimbs ? shorter : std::sqrt(shorter * kQuadraticLimbs);
  const double each = shorter <= ProductAdder::kLongestRow ? costs().wide_limb_product : costs().long_limb_product;
  return costs().wide_product + longer * (each * per_limb + 2 * costs().wide_limb_product);
}

double edge_time(const ProductMatrix& matrix) {
  return costs().edge_step * static_cast<double>(std::min<size_t>(matrix.words(), 4)) * matrix.edge_steps();
}

double most_terms(const Box& box, const Cutoff& cutoff) {
  return std::max(1.0, std::min(box_cells(box, 0, box.axes.size()), kept_monomials(cutoff)));
}

Pair draw_entry(const ProductMatrix& matrix, size_t index, size_t samples) {
  return matrix.entry_at(static_cast<u64>((u128{index} << 64 | scramble(2 * index)) / samples),
                         scramble(2 * index + 1));
}

// A key that m entries share is drawn m times as often as a lone one, so 1/m has the mean distinct/entries.
double distinct_keys(std::span<const u32> repeats, double entries, double most) {
  double sum = 0;
  for (const u32 m : repeats) sum += 1 / static_cast<double>(m);
  return std::clamp(sum / static_cast<double>(repeats.size()) * entries, 1.0, std::max(1.0, most));
}

double estimate_distinct(const ProductMatrix& matrix, double products, double most, const Execution& execution) {
  constexpr size_t kFirstSamples = 3;  // fewer would mostly mislead
  const auto count = static_cast<double>(matrix.count());
  const double each = edge_time(matrix);
  // Each term has to be written. With very many like terms a dense engine takes over, and the products do not count.
  constexpr double kLeastTermTime = 10;
  const double share = execution.needs_gpu() ? costs().gpu_sampling_share : costs().sampling_share;
  const auto affordable = [&](double terms) {
    const double time = std::min(products + terms * kLeastTermTime, terms * costs().dense_time_per_term);
    return static_cast<size_t>(std::min<double>(share * time / each, kMostDistinctSamples));
  };
  const auto estimate = [&](size_t samples) {
    std::vector<Pair> entries(samples);
    for (size_t s = 0; s < samples; ++s) entries[s] = draw_entry(matrix, s, samples);
    return distinct_keys(matrix.repeats(entries, each), count, most);
  };
  // At first nothing is known, and a key is taken to have a few entries.
  size_t samples = affordable(std::min(most, products / 4));
  if (samples < kFirstSamples || count == 0) return std::max(1.0, std::min(count, most));

  const double rough = estimate(kFirstSamples);
  samples = affordable(rough);
  return samples <= kFirstSamples ? rough : estimate(samples);
}

double box_cells(const Box& box, size_t first, size_t last) {
  double cells = 1;
  for (size_t a = first; a < last && cells < 1e100; ++a) cells *= static_cast<double>(box.axes[a].extent());
  return cells;
}

double simplex_points(double n, size_t k) {
  if (n < static_cast<double>(k)) n = static_cast<double>(std::exchange(k, static_cast<size_t>(n)));
  double points = 1;
  for (size_t j = 1; j <= k && points < 1e100; ++j) points *= n / static_cast<double>(j) + 1;
  return std::round(points);
}

Analysis::Analysis(const Product& subject, const Execution& asked)
    : product(subject),
      execution(asked),
      box(find_box(subject)),
      products(static_cast<double>(subject.matrix().count())),
      terms(estimate_distinct(subject.matrix(), products, most_terms(box, subject.cutoff()), asked)),
      product_cost(product_cost_of(subject)) {}

Analysis::Analysis(const Product& subject, const Execution& asked, double entries, double guessed_terms)
    : product(subject),
      execution(asked),
      box(find_box(subject)),
      products(entries),
      terms(std::clamp(guessed_terms, 1.0, entries)),
      product_cost(product_cost_of(subject)),
      whole(false) {}

}  // namespace sumset::detail
