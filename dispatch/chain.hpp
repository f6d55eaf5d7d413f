#pragma once

#include "common/execution/execution.hpp"
#include "common/polynomials/cutoff.hpp"

namespace sumset::detail {

/// Multiplies `first` by each factor in turn, or for a null one by itself, with every partial product kept on a device.
/// The factors are flat and not zero, and the cutoff keeps all their terms. Empty if the planner leaves the first
/// product to the host, or if the chain does not fit the device or might pass a limit.
std::optional<Numerators> multiply_on_device(const Cutoff& cutoff, const Numerators& first,
                                             std::span<const Numerators* const> factors, const Execution& execution);

}  // namespace sumset::detail
