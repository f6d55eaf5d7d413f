#include "algebra/chain.hpp"

#include "gpu/engines.hpp"

namespace sumset::detail {
namespace {

std::optional<Value> multiply_on_device(const Call& call, std::span<const Value* const> factors) {
  const Request request(call.options);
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
  const Route first = plan_route(Product(call.ring, kept[0], kept[1], call.cutoff), request, false);
  if (first.plan.device == Device::cpu || first.placement) return std::nullopt;

  std::optional<Numerators> result;
  try {
    result = gpu::multiply_chain({first.plan.engine, first.offload.devices[0], call.options.gpu_memory, 1}, call.ring,
                                 call.cutoff, kept, call.options);
  } catch (const gpu::DeviceError&) {
    if (request.needs_gpu()) throw;
  }
  if (!result) return std::nullopt;
  if (call.options.report != nullptr) *call.options.report = first.plan;
  return Value(*std::move(result), denominator);
}

}  // namespace

Value multiply_all(const Call& call, std::span<const Value* const> factors) {
  if (auto result = factors.size() > 2 ? multiply_on_device(call, factors) : std::nullopt) return *std::move(result);
  Value result = multiply_terms(call, *factors[0], *factors[1]);
  for (const Value* factor : factors.subspan(2)) result = multiply_terms(call, result, *factor);
  return result;
}

}  // namespace sumset::detail
