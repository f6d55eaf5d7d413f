#pragma once

#include "common/intervals/assembler.hpp"
#include "dispatch/chain.hpp"
#include "dispatch/run.hpp"
#include "tests/support/devices.hpp"
#include "tests/support/prepared.hpp"

namespace sumset::test {

/// A product on described devices, beside the host's.
struct GpuCase {
  explicit GpuCase(const std::pair<Polynomial<Integer>, Polynomial<Integer>>& factors)
      : f(factors.first), g(factors.second), expected(multiply(f, g, {.gpu = Gpu::off})), prepared(f, g) {}

  [[nodiscard]] bool is_right(const Numerators& result) const {
    return equal_numerators(result, Access::terms(expected));
  }
  [[nodiscard]] bool comes_right(const Options& options, const Platform& platform) const {
    return is_right(run_product(prepared.product, TestCall(options, platform)));
  }
  /// As a product whose terms cannot be taken back.
  [[nodiscard]] bool streams_right(const Candidate& candidate, const Execution& execution) const {
    Assembler result(prepared.product, candidate.plan.terms, candidate.plan.products, 0, 1);
    return is_right(result.finish(candidate.stream(prepared.product, execution, result, {.is_irrevocable = true})));
  }
  [[nodiscard]] std::shared_ptr<IntervalCandidate> plan(const Options& options, const Platform& platform) const {
    return chosen<IntervalCandidate>(prepared.product, TestCall(options, platform));
  }

  Polynomial<Integer> f;
  Polynomial<Integer> g;
  Polynomial<Integer> expected;
  Prepared prepared;
};

/// The product of all factors as one chain on a device, which must take it. An empty factor squares what came before.
template <class C>
Numerators chain_on(const Platform& platform, const Options& options, const Polynomial<C>& first,
                    const std::vector<std::optional<Polynomial<C>>>& factors,
                    const Truncation& truncation = Truncation::none()) {
  std::vector<const Numerators*> steps;
  steps.reserve(factors.size());
  for (const auto& factor : factors) steps.push_back(factor ? &Access::terms(*factor) : nullptr);
  return multiply_on_device(Cutoff(Access::context(first), truncation), Access::terms(first), steps,
                            TestCall(options, platform))
      .value();
}

}  // namespace sumset::test
