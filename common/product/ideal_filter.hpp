#pragma once

#include "common/polynomials/cutoff.hpp"

namespace sumset::detail {

/// Tells whether the product of two terms lies in a cutoff's ideal, without forming it.
class IdealFilter {
 public:
  IdealFilter(const Cutoff& cutoff, const Terms& rows, const Terms& columns);

  /// Whether no product of these factors can reach any generator.
  [[nodiscard]] bool idle() const { return generators_.empty(); }

  [[nodiscard]] bool drops(u32 row, u32 column) const {
    const u64* const a = rows_.data() + row * variables_;
    const u64* const b = columns_.data() + column * variables_;
    return std::any_of(generators_.begin(), generators_.end(), [&](const Generator& generator) {
      return std::all_of(generator.begin(), generator.end(),
                         [&](const auto& power) { return a[power.first] + b[power.first] >= power.second; });
    });
  }

 private:
  size_t variables_ = 0;  // those that occur in a generator, numbered anew
  std::vector<Generator> generators_;
  Buffer<u64> rows_;  // their exponents, term by term
  Buffer<u64> columns_;
};

}  // namespace sumset::detail
