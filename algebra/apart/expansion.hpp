#pragma once

#include "algebra/fractions/fraction.hpp"

namespace sumset::detail {

/// The Laurent expansion in powers of the variable less a point, up to a degree: each power whose coefficient is not
/// zero, rising. The point is zero if it is null, and does not have the variable.
std::vector<std::pair<i64, Fraction>> expand_fraction(const Call& whole, const Fraction& f, size_t variable, i64 degree,
                                                      const Fraction* point);

}  // namespace sumset::detail
