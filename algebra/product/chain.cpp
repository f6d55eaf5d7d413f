#include "algebra/product/chain.hpp"

#include <map>

#include "algebra/evaluate/verify.hpp"
#include "common/polynomials/laurent.hpp"
#include "dispatch/chain.hpp"
#include "dispatch/run.hpp"

namespace sumset::detail {
namespace {

// From this many term products on, a step of a chain is planned once more to see if the rest should go to a device.
constexpr u64 kLeastChainOnDevice = 1 << 23;

/// Whether it is worth planning a product just to learn if a device would take it.
bool may_go_to_device(const Execution& execution, const Value& f, const Value& g) {
  if (execution.needs_gpu()) return true;
  return execution.leaves_all_open() && execution.allows_gpu() && u64{f.size()} * g.size() >= kLeastChainOnDevice;
}

/// Empty if the planner keeps the first product on the host, or the device cannot take the chain.
std::optional<Value> finish_on_device(const Call& call, const Execution& execution, const Value& first,
                                      std::span<const Value* const> factors) {
  std::map<const Value*, Value> truncated;
  const auto kept = [&](const Value& f) -> const Value& {
    if (!call.cutoff.active()) return f;
    const auto [place, fresh] = truncated.try_emplace(&f);
    return fresh ? place->second = call.cutoff.apply(f.clone()) : place->second;
  };
  const auto suits = [](const Value& f) { return !f.empty() && f.is_flat(); };
  const Value& start = kept(first);
  if (!suits(start)) return std::nullopt;
  std::vector<const Numerators*> steps;
  for (const Value* factor : factors) {
    if (factor != nullptr && !suits(kept(*factor))) return std::nullopt;
    steps.push_back(factor != nullptr ? &kept(*factor) : nullptr);
  }
  auto result = multiply_on_device(call.cutoff, start, steps, execution);
  if (!result) return std::nullopt;
  Integer denominator = start.denominator();
  Shift shift = start.shift;
  for (const Value* factor : factors) {
    denominator *= factor != nullptr ? kept(*factor).denominator() : Integer(denominator);
    shift = add_shifts(shift, factor != nullptr ? kept(*factor).shift : shift);
  }
  Value product(*std::move(result), denominator);
  if (execution.verifies()) verify_chain(call, first, factors, product);
  return lowered(call.ring, std::move(product), shift);
}

}  // namespace

Value multiply_in_turn(const Call& call, const Value& first, std::span<const Value* const> factors) {
  const Execution& execution = call.execution;
  Value product;
  const Value* running = &first;
  for (bool tried = false; !factors.empty(); factors = factors.subspan(1), running = &product) {
    const Value& factor = factors[0] != nullptr ? *factors[0] : *running;
    if (factors.size() > 1 && !tried && may_go_to_device(execution, *running, factor)) {
      auto result = with_host_fallback(execution, [&](const Execution& allowed) {
        if (allowed.allows_gpu()) return finish_on_device(call, allowed, *running, factors);
        return std::optional(multiply_in_turn({call.ring, call.cutoff, allowed}, *running, factors));
      });
      if (result) return *std::move(result);
      tried = execution.needs_gpu();
    }
    product = multiply_terms(call, *running, factor);
  }
  return product;
}

}  // namespace sumset::detail
