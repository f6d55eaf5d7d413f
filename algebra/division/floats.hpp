#pragma once

#include "algebra/division/divide.hpp"

namespace sumset::detail {

/// Floats divide as the exact fractions that they stand for, and the results are rounded once. Empty if the division is
/// to be exact, and is not.
std::optional<QuotientAndRemainder> divide_floats(const PolynomialRing& ring, const Value& f, const Value& g,
                                                  bool exact, const Execution& execution);

}  // namespace sumset::detail
