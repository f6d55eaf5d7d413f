#pragma once

#include "cpu/division/division.hpp"
#include "cpu/threads/team.hpp"

namespace sumset::detail {

/// The cheap refusals of an exact division in a ring without zero divisors: the ranges of the fields, the trailing
/// terms, and the values at two points. They throw NotDivisible, or else tighten the division's ranges and
/// floor.
void reject_early(Division& division, bool with_values, Team& team);

}  // namespace sumset::detail
