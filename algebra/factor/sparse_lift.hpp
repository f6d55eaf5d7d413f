#pragma once

#include "algebra/factor/slices.hpp"

namespace sumset::detail {

/// A factor of a scaled core, times the monomial that gives it the core's top term. It is known in y and some of the
/// variables, and the others are one.
struct LiftedFactor {
  /// The first image.
  LiftedFactor(DenseView image, size_t variables);

  [[nodiscard]] size_t span() const { return starts.size() - 2; }

  /// The terms of bucket b begin at `starts[b]`.
  std::vector<size_t> starts;
  /// Of one term after another.
  std::vector<u64> exponents;
  std::vector<u64> coefficients;
  /// A lift that has failed leaves nothing else of use.
  bool has_failed = false;
};

/// Lifts factors of the first image, and gives them all their exponents and the coefficients of the core before it was
/// scaled, with one for that of the top term. Bad luck may also leave a wrong factor, so the caller checks.
void lift_factors(const FactorTask& task, const ScaledCore& f, const Binomials& binomials,
                  std::vector<LiftedFactor>& factors);

}  // namespace sumset::detail
