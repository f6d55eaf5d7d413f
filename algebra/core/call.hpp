#pragma once

#include "common/execution/execution.hpp"
#include "common/polynomials/cutoff.hpp"
#include "common/polynomials/term_list.hpp"

namespace sumset::detail {

/// What every step of one operation shares.
struct Call {
  const PolynomialRing& ring;
  const Cutoff& cutoff;
  const Execution& execution;
};

}  // namespace sumset::detail
