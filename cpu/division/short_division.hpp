#pragma once

#include "common/execution/execution.hpp"
#include "cpu/division/division.hpp"

namespace sumset::detail {

struct ShortDivision {
  enum class End { done, not_divisible, needs_wider_keys, gave_up };

  End end;
  /// Under `Leftover::fraction` these have denominators, which are not cancelled.
  Value quotient{};
  Value remainder{};
};

/// Division by a few terms, on one thread and with no plan.
///
/// Each later term of the divisor has a cursor into the quotient, at the next term that it is to multiply. The greatest
/// of their products and of the dividend's next term is the next monomial to settle. For (x^3 - 1) / (x - 1):
///
///     dividend   cursor of -1   settled   quotient
///     x^3        waits          x^3       x^2
///     -1         -1 * x^2       x^2       x^2 + x
///     -1         -1 * x         x         x^2 + x + 1
///     -1         -1 * 1         0
///
/// This is Monagan and Pearce's division with a heap of the divisor's size. So few cursors are faster to scan than to
/// keep in a heap, and a scan costs no more when most of them meet in one monomial.
///
/// While the division has no ranges, it is tentative: it gives up where it might run long on a dividend that the early
/// tests would reject. Afterwards it never gives up.
ShortDivision divide_by_short(const Division& division, const Execution& execution);

}  // namespace sumset::detail
