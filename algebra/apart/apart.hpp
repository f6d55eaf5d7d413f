#pragma once

#include "algebra/fractions/fraction.hpp"

// Partial fractions. The first is the part without a pole, and may be zero; no other is. `whole` takes the report and
// the progress.
namespace sumset::detail {

/// Each later one has a power of one irreducible polynomial with the variable below it, and a lower degree than that
/// polynomial above. They go by `sorts_before`, and then by rising powers.
std::vector<Fraction> apart_in_variable(const Call& whole, const Fraction& f, size_t variable);

/// Leinartas' form. Each later one has only factors of the given denominator below it. Those have a common zero, and
/// are algebraically independent.
std::vector<Fraction> apart_in_all(const Call& whole, const Fraction& f);

}  // namespace sumset::detail
