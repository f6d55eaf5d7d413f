#pragma once

#include "algebra/product/product.hpp"

namespace sumset::detail {

/// The partition method of Fathi (2024), for a limit on the total degree: 2n + 1 independent products of the
/// numerators.
Numerators multiply_by_partition(const Call& call, const Numerators& f, const Numerators& g);
/// Throws InputError under any other truncation.
Plan plan_partition(const Call& call, const Numerators& f, const Numerators& g);

}  // namespace sumset::detail
