#include "dispatch/analysis/summary_analysis.hpp"

#include <cmath>

#include "common/base/limits.hpp"
#include "gpu/pipeline/degree_layers.hpp"

namespace sumset::detail {
namespace {

Buffer<u64> sampled_degrees(const Cutoff& cutoff, const TermSummary& f) {
  if (!cutoff.active()) return {};
  Buffer<u64> degrees = cutoff.degrees(f.sampled());
  // A matrix needs that. Only a faulty device could have kept a term beyond the limit.
  for (u64& degree : degrees) degree = std::min(degree, cutoff.limit());
  return degrees;
}

KeyList sampled_keys(const TermSummary& f, const Buffer<u64>& degrees) {
  return {f.sample.data(), f.sampled().size(), degrees.data()};
}

}  // namespace

SummaryAnalysis::SummaryAnalysis(const Cutoff& cutoff, const TermSummary& rows, const TermSummary& columns,
                                 const Execution& execution, const CountRepeats& count_repeats)
    : box_(find_box(rows, columns)),
      row_degrees_(sampled_degrees(cutoff, rows)),
      column_degrees_(sampled_degrees(cutoff, columns)),
      kept_(rows.layout.words, sampled_keys(rows, row_degrees_), sampled_keys(columns, column_degrees_),
            cutoff.active() ? std::optional(cutoff.limit()) : std::nullopt),
      whole_(kept_.words(), kept_.rows(), kept_.columns(), std::nullopt),
      shape_(find_shape(cutoff, rows, columns)) {
  const double products = kept_share() * static_cast<double>(rows.size) * static_cast<double>(columns.size);
  const double most = most_terms(box_, cutoff);
  if (rows.has_all_keys() && columns.has_all_keys()) {
    shape_.terms = estimate_distinct(kept_, products, most, execution);
  } else if (kept_.count() == 0) {
    shape_.terms = std::clamp(products, 1.0, most);
  } else {
    Buffer<u64> keys(kMostDistinctSamples * kept_.words());
    for (size_t s = 0; s < kMostDistinctSamples; ++s)
      kept_.key(&keys[s * kept_.words()], draw_entry(kept_, s, kMostDistinctSamples));
    shape_.terms = distinct_keys(count_repeats(keys), products, most);
  }
}

double SummaryAnalysis::kept_share() const {
  return static_cast<double>(kept_.count() + 1) / static_cast<double>(kept_.area() + 1);
}

gpu::ProductShape SummaryAnalysis::find_shape(const Cutoff& cutoff, const TermSummary& rows,
                                              const TermSummary& columns) const {
  const Arithmetic& arithmetic = cutoff.ring().arithmetic;
  const size_t bits = most_sum_bits(rows.bits, columns.bits, rows.size);
  require_coefficient_bits(static_cast<double>(bits));
  // While most entries are kept, testing each costs less than making layers.
  constexpr double kMostKept = 0.5;
  const bool layered = kept_share() < kMostKept && gpu::DeviceLayers::can_hold(cutoff, columns.size);
  const double area = static_cast<double>(rows.size) * static_cast<double>(columns.size);
  return {.arithmetic = arithmetic,
          .layout = rows.layout,
          .box = box_,
          .sample = layered && kept_.count() != 0 ? kept_ : whole_,
          .rows = {rows.size, rows.limbs},
          .columns = {columns.size, columns.limbs},
          .sum_limbs = arithmetic.sum_limbs(bits),
          .layered = layered,
          .filter = gpu::Filter(cutoff, !layered || !gpu::DeviceLayers::are_exact(cutoff)),
          .entries = std::ceil(layered ? kept_share() * area : area),
          .terms = 1};
}

}  // namespace sumset::detail
