#include "algebra/chain.hpp"

#include <map>

#include "common/polynomials/laurent.hpp"
#include "dispatch/analysis/gpu_costs.hpp"
#include "dispatch/candidates/intervals.hpp"
#include "dispatch/run.hpp"
#include "gpu/engines.hpp"

namespace sumset::detail {
namespace {

/// Whether it is worth planning a product just to learn if a device would take it.
bool may_go_to_device(const Request& request, const Value& f, const Value& g) {
  if (request.needs_gpu()) return true;
  return request.leaves_all_open() && request.options().gpu != Gpu::off &&
         u64{f.size()} * g.size() >= cost::kLeastChainOnDevice;
}

/// Empty if the planner keeps the first product on the host, or the device cannot take the chain.
std::optional<Value> finish_on_device(const Call& call, const Request& request, const Value& first,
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
  const Product product(call.ring, start.flat(), (steps[0] != nullptr ? *steps[0] : start).flat(), call.cutoff);
  if (product.matrix().count() == 0) return std::nullopt;
  const auto chosen = choose_candidate(product, request);
  const auto* shared = dynamic_cast<const IntervalCandidate*>(chosen.get());
  if (shared == nullptr || shared->host) return std::nullopt;
  // Only `gpu-tile` is good whatever the later products turn out to be like.
  Plan plan = shared->plan;
  if (request.engine() == Engine::automatic) plan.engine = Engine::gpu_tile;
  auto result = gpu::multiply_chain({plan.engine, shared->offload.devices[0], call.options.gpu_memory, 1}, call.ring,
                                    call.cutoff, start, steps, call.options);
  if (!result) return std::nullopt;
  if (call.options.report != nullptr) *call.options.report = plan;
  Integer denominator = start.denominator();
  Shift shift = start.shift;
  for (const Value* factor : factors) {
    denominator *= factor != nullptr ? kept(*factor).denominator() : Integer(denominator);
    shift = add_shifts(shift, factor != nullptr ? kept(*factor).shift : shift);
  }
  return lowered(call.ring, Value(*std::move(result), denominator), shift);
}

}  // namespace

Value multiply_in_turn(const Call& call, const Value& first, std::span<const Value* const> factors) {
  const Request request(call.options);
  Value product;
  const Value* running = &first;
  for (bool tried = false; !factors.empty(); factors = factors.subspan(1), running = &product) {
    const Value& factor = factors[0] != nullptr ? *factors[0] : *running;
    // A checked chain comes back after each product, so that the host can check it.
    if (factors.size() > 1 && !tried && !call.options.verify && may_go_to_device(request, *running, factor)) {
      auto result = with_host_fallback(
          request, [&](const Request& allowed) { return finish_on_device(call, allowed, *running, factors); });
      if (result) return *std::move(result);
      tried = request.needs_gpu();
    }
    product = multiply_terms(call, *running, factor);
  }
  return product;
}

}  // namespace sumset::detail
