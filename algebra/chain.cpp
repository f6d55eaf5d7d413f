#include "algebra/chain.hpp"

#include "algebra/product_order.hpp"
#include "dispatch/candidates/intervals.hpp"
#include "dispatch/run.hpp"
#include "gpu/engines.hpp"

namespace sumset::detail {
namespace {

std::optional<Value> multiply_on_device(const Call& call, const Request& request,
                                        std::span<const Value* const> factors) {
  if (!call.cutoff.generators().empty()) return std::nullopt;
  if (!request.allows(Engine::gpu_sort) && !request.allows(Engine::gpu_tree)) return std::nullopt;
  // Unasked, a chain begins on the device only if that is at work already: planning twice would tax every other call.
  if (!request.needs_gpu() && !request.platform().cuda_started()) return std::nullopt;
  std::vector<Value> truncated;
  truncated.reserve(factors.size());
  std::vector<Terms> kept;
  Integer denominator = 1;
  for (const Value* factor : factors) {
    const Value& f = call.cutoff.active() ? truncated.emplace_back(call.cutoff.apply(factor->clone())) : *factor;
    if (f.empty() || !f.is_flat()) return std::nullopt;
    kept.push_back(f.flat());
    denominator *= f.denominator();
  }
  const auto chosen = choose_candidate(Product(call.ring, kept[0], kept[1], call.cutoff), request);
  const auto* first = dynamic_cast<const IntervalCandidate*>(chosen.get());
  if (first == nullptr || first->host) return std::nullopt;

  auto result = gpu::multiply_chain({first->plan.engine, first->offload.devices[0], call.options.gpu_memory, 1},
                                    call.ring, call.cutoff, kept, call.options);
  if (!result) return std::nullopt;
  if (call.options.report != nullptr) *call.options.report = first->plan;
  return Value(*std::move(result), denominator);
}

}  // namespace

Value multiply_all(const Call& call, std::span<const Value* const> factors) {
  if (factors.size() > 2) {
    auto result = with_host_fallback(
        Request(call.options), [&](const Request& allowed) { return multiply_on_device(call, allowed, factors); });
    if (result) return *std::move(result);
  }
  return multiply_in_good_order(call, factors);
}

}  // namespace sumset::detail
