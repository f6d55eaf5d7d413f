#pragma once

#include "dispatch/division_plan.hpp"

namespace sumset::detail {

/// The quotient of a dense division as one of power series, if the plan finds that faster. Kronecker substitution gives
/// one variable, and Newton's iteration works modulo a few primes. Empty if the method does not apply.
///
/// Over Z/p it is the quotient if there is one. Over Z its size is a guess, so even then it may be wrong.
std::optional<Attempt<Numerators>> quotient_by_series(const Division& division, const DivisionPlan& plan);

}  // namespace sumset::detail
