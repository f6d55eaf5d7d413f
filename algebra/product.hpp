#pragma once

#include <sumset/options.hpp>

#include "common/polynomials/cutoff.hpp"
#include "dispatch/planner.hpp"

namespace sumset::detail {

/// What every step of one operation shares.
struct Call {
  const PolynomialRing& ring;
  const Cutoff& cutoff;
  const Options& options;
};

Terms multiply_terms(const Call& call, const Terms& f, const Terms& g);
Plan plan_terms(const Call& call, const Terms& f, const Terms& g);

}  // namespace sumset::detail
