#pragma once

#include "dispatch/division_plan.hpp"

namespace sumset::detail {

struct DivisionOutcome {
  Numerators quotient;
  /// Empty if the terms below the floor were left to the caller.
  std::optional<Numerators> remainder;
};

/// The algorithm of Gastineau and Laskar (2015), which docs/internals/division.md works through. One thread at a time,
/// the producer, makes terms of the quotient from the first unfinished interval; the others subtract those terms'
/// products from the intervals after it.
Attempt<DivisionOutcome> run_division(const Division& division, DivisionPlan& plan);

}  // namespace sumset::detail
