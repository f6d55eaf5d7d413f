#pragma once

#include "common/product/term_summary.hpp"
#include "dispatch/analysis/analysis.hpp"
#include "gpu/pipeline/shape.hpp"

namespace sumset::detail {

/// What the planner knows of a product from the summaries of its factors. It must not outlive them.
class SummaryAnalysis {
 public:
  /// For each of some keys, the entries of the whole matrix that have it. Only whoever holds all keys can count those.
  using CountRepeats = std::function<std::vector<u32>(std::span<const u64> keys)>;

  SummaryAnalysis(const Cutoff& cutoff, const TermSummary& rows, const TermSummary& columns, const Execution& execution,
                  const CountRepeats& count_repeats);
  SummaryAnalysis(const SummaryAnalysis&) = delete;
  SummaryAnalysis& operator=(const SummaryAnalysis&) = delete;

  [[nodiscard]] const gpu::ProductShape& shape() const { return shape_; }

 private:
  /// The share of the entries that the limit on the degree keeps.
  [[nodiscard]] double kept_share() const;
  [[nodiscard]] gpu::ProductShape find_shape(const Cutoff& cutoff, const TermSummary& rows,
                                             const TermSummary& columns) const;

  Box box_;
  Buffer<u64> row_degrees_;
  Buffer<u64> column_degrees_;
  // The matrix of the samples, with the limit on the degree and without.
  ProductMatrix kept_;
  ProductMatrix whole_;
  gpu::ProductShape shape_;
};

}  // namespace sumset::detail
