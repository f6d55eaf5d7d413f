#pragma once

#include "common/base/words.hpp"

namespace sumset::detail {

/// The planner's constants for the host. cost_table.inc lists and explains them.
struct Costs {
#define SUMSET_COST(name, role, scalar, avx2, avx512) double name;
#include "dispatch/analysis/cost_table.inc"
#undef SUMSET_COST

  /// Multiplying integers of one limb, and adding the product to a sum of that many.
  [[nodiscard]] double narrow_product(size_t sum_limbs) const {
    return sum_limbs == 1 ? product_in_one_limb : sum_limbs == 2 ? product_in_two_limbs : product_in_three_limbs;
  }
};

/// The set for the active instruction set, unless another is in use.
const Costs& costs();

/// For fitting and for tests. The set must stay alive until a null has put the usual one back.
void use_costs(const Costs* others);

}  // namespace sumset::detail
