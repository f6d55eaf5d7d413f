#include "dispatch/chain.hpp"

#include "common/base/limits.hpp"
#include "common/execution/passes.hpp"
#include "dispatch/analysis/summary_analysis.hpp"
#include "dispatch/candidates/intervals.hpp"
#include "dispatch/models/gpu_model.hpp"
#include "dispatch/planner.hpp"
#include "gpu/check/checks.hpp"
#include "gpu/resident.hpp"
#include "gpu/self_test.hpp"

namespace sumset::detail {
namespace {

using ChainFactors = std::span<const Numerators* const>;

/// One layout for every partial product, unless a degree might pass the limit.
std::optional<Layout> common_layout(const Numerators& first, ChainFactors factors) {
  std::vector<u64> greatest(first.layout.fields);
  for (size_t field = 0; field < greatest.size(); ++field) greatest[field] = field_range(first, field).greatest;
  u64 largest = 0;
  for (const Numerators* factor : factors) {
    u128 all = 0;
    for (size_t field = 0; field < greatest.size(); ++field) {
      all += greatest[field] += factor != nullptr ? field_range(*factor, field).greatest : greatest[field];
      largest = std::max(largest, greatest[field]);
    }
    if (all > kMaxDegree) return std::nullopt;
  }
  return Layout::fitting(greatest.size(), largest);
}

/// The steps of a chain on one lane. Each is planned from the summaries of its two factors.
class DeviceChain {
 public:
  DeviceChain(gpu::Context& device, const Cutoff& cutoff, const Execution& execution, Plan& plan)
      : cutoff_(cutoff),
        arithmetic_(cutoff.ring().arithmetic),
        execution_(execution),
        plan_(plan),
        lane_(device, execution.gpu_memory(), execution.trace() != nullptr ? &plan.gpu : nullptr) {}

  Numerators multiply(const Numerators& first, ChainFactors factors, const Layout& layout) {
    gpu::Resident running = gpu::make_resident(lane_, arithmetic_, first.flat(), layout);
    gpu::Resident factor;
    const Numerators* uploaded = nullptr;  // a power has the same factor again and again
    for (size_t k = 0; running.terms.size != 0; ++k) {
      if (factors[k] != nullptr && std::exchange(uploaded, factors[k]) != factors[k])
        factor = gpu::make_resident(lane_, arithmetic_, factors[k]->flat(), layout);
      const gpu::Resident& other = factors[k] != nullptr ? factor : running;
      if (k + 1 == factors.size()) return step(running, other, [&](const auto& last) { return to_host(last); });
      running = step(running, other, std::mem_fn(&gpu::ResidentProduct::on_device));
    }
    return Numerators(layout, arithmetic_.no_coefficients());
  }

  /// Throws DeviceError unless the result is right.
  void check(const Numerators& first, ChainFactors factors, const Numerators& result) {
    const gpu::Stopwatch time(lane_.report(), &GpuReport::check);
    gpu::ChainCheck check(cutoff_, first.flat());
    const Numerators* latest = nullptr;
    for (const Numerators* const factor : factors) {
      if (factor != nullptr && std::exchange(latest, factor) != factor) check.set_factor(factor->flat());
      factor != nullptr ? check.multiply() : check.square();
    }
    const double work = static_cast<double>(result.size()) * platform_of(execution_).gpu_costs().checked_term;
    const ThreadLimit limit(execution_.worthwhile_threads(work));
    if (!check.passes(result.flat())) lane_.context().reject("a wrong product of several factors");
  }

 private:
  template <class Finish>
  std::invoke_result_t<Finish, const gpu::ResidentProduct&> step(const gpu::Resident& rows,
                                                                 const gpu::Resident& columns, Finish finish) {
    if (rows.terms.size > columns.terms.size) return step(columns, rows, finish);
    if (columns.terms.size > kMaxOperandTerms) throw gpu::DeviceFull("a partial product is too long for a chain");
    const SummaryAnalysis analysis(cutoff_, rows.summary, columns.summary, execution_, [&](std::span<const u64> keys) {
      return gpu::count_repeats(lane_, rows, columns, keys);
    });
    const gpu::ProductShape& shape = analysis.shape();
    const Merge merge = choose_gpu_merge(shape, execution_, lane_.multiprocessors());
    gpu::require_self_test(lane_.context(), merge, lane_.report());
    plan_.products = static_cast<u64>(shape.entries);
    plan_.terms = static_cast<u64>(shape.terms);
    Monitor monitor(execution_, plan_.products);
    WorkCounter counter(monitor);
    auto product = finish(gpu::ResidentProduct{lane_, merge, shape, cutoff_, rows, columns, counter});
    plan_.engine = gpu_engine_with(monitor.record().gpu_merge, plan_.device);
    return product;
  }

  Numerators to_host(const gpu::ResidentProduct& last) {
    const double copying = last.shape.result_bytes() * platform_of(execution_).gpu_costs().copied_byte;
    plan_.threads = execution_.threads_beside_gpu(copying);
    const ThreadLimit limit(plan_.threads);
    return last.on_host(execution_.memory());
  }

  const Cutoff& cutoff_;
  const Arithmetic& arithmetic_;
  const Execution& execution_;
  Plan& plan_;
  gpu::Lane lane_;
};

/// Null unless the planner gives that product to GPUs alone.
gpu::Accelerator device_for(const Cutoff& cutoff, const Numerators& f, const Numerators& g,
                            const Execution& execution) {
  const Product product(cutoff.ring(), f.flat(), g.flat(), cutoff);
  if (product.matrix().count() == 0) return nullptr;
  const auto chosen = choose_candidate(product, execution);
  const auto* shared = dynamic_cast<const IntervalCandidate*>(chosen.get());
  return shared != nullptr && !shared->host ? shared->offload.devices[0] : nullptr;
}

}  // namespace

std::optional<Numerators> multiply_on_device(const Cutoff& cutoff, const Numerators& first, ChainFactors factors,
                                             const Execution& execution) {
  const bool is_checked = !execution.needs_gpu();
  if (is_checked && !gpu::ChainCheck::exists_for(cutoff)) return std::nullopt;
  const gpu::Accelerator device = device_for(cutoff, first, factors[0] != nullptr ? *factors[0] : first, execution);
  const auto layout = device ? common_layout(first, factors) : std::nullopt;
  if (!layout) return std::nullopt;
  Plan plan{.device = execution.gpu_kind()};
  Numerators result;
  try {
    DeviceChain chain(*device, cutoff, execution, plan);
    result = chain.multiply(first, factors, *layout);
    if (is_checked) chain.check(first, factors, result);
  } catch (const gpu::DeviceFull&) {
    return std::nullopt;
  }
  result.coefficients.rebalance();
  execution.record(Method::engine, [&] { return plan; });
  return result;
}

}  // namespace sumset::detail
