#include "dispatch/analysis/costs.hpp"

#include <atomic>

#include "common/base/isa.hpp"

namespace sumset::detail {
namespace {

constexpr Costs kScalarCosts{
#define SUMSET_COST(name, role, scalar, avx2, avx512) scalar,
#include "dispatch/analysis/cost_table.inc"
#undef SUMSET_COST
};
constexpr Costs kAvx2Costs{
#define SUMSET_COST(name, role, scalar, avx2, avx512) avx2,
#include "dispatch/analysis/cost_table.inc"
#undef SUMSET_COST
};
constexpr Costs kAvx512Costs{
#define SUMSET_COST(name, role, scalar, avx2, avx512) avx512,
#include "dispatch/analysis/cost_table.inc"
#undef SUMSET_COST
};

constinit std::atomic<const Costs*> costs_in_use = nullptr;

}  // namespace

// Without IFMA, AVX-512 runs the dense kernels of AVX2.
const Costs& costs() {
  if (const Costs* const known = costs_in_use.load(std::memory_order_acquire)) return *known;
  const Costs& usual = has_ifma() ? kAvx512Costs : active_isa() == Isa::scalar ? kScalarCosts : kAvx2Costs;
  use_costs(&usual);
  return usual;
}

void use_costs(const Costs* others) { costs_in_use.store(others, std::memory_order_release); }

}  // namespace sumset::detail
