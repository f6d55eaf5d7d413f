#pragma once

#include "cpu/division/division.hpp"

// The cheap refusals of an exact division in a ring without zero divisors: the leading and trailing terms, the ranges
// of the fields, and the values at two points.
namespace sumset::detail {

/// The ranges of a polynomial's fields, and its values at two points whose coordinates are 1 or -1. None of them
/// depends on its layout.
struct Survey {
  std::vector<FieldRange> ranges;
  std::array<Integer, 2> values;
};

Survey survey_divisor(const Numerators& divisor);

/// Whether the first terms divide, and the last.
bool ends_divide(const Division& division);

/// The other tests. If they pass, the division's ranges and floor are tightened.
bool passes_survey(Division& division, const Survey& divisor, bool with_values);

}  // namespace sumset::detail
