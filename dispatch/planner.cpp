#include "dispatch/planner.hpp"

#include <algorithm>
#include <array>
#include <cstdio>

#include "dispatch/analysis/costs.hpp"
#include "dispatch/models/dense_model.hpp"
#include "dispatch/models/gpu_model.hpp"
#include "dispatch/models/host_model.hpp"

namespace sumset::detail {
namespace {

std::string three_digits(double value) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.3g", value);
  return text.data();
}

std::string describe(const Candidate& candidate, const Box& box) {
  std::string text(to_string(candidate.engine));
  const bool shared = candidate.device != Device::cpu && candidate.merge.merge != Merge::automatic;
  if (candidate.device != Device::cpu)
    text += " on " + std::to_string(candidate.offload.devices.size()) + " of " +
            candidate.offload.devices[0].description.name;
  if (candidate.merge.merge != Merge::automatic)
    text += (shared ? ", sharing with trip, " : ", ") + describe(candidate.merge, box);
  return candidate.on_digits ? text + ", on the coefficients' digits" : text;
}

std::vector<std::string> reasons(const Analysis& analysis, std::vector<Candidate> ranked) {
  const Product& product = analysis.product;
  std::vector<std::string> lines{
      std::to_string(product.matrix().rows().size) + " by " + std::to_string(product.matrix().columns().size) +
          " terms, with about " + three_digits(analysis.products / analysis.terms) + " products for each result term",
      std::to_string(product.layout().words) + "-word keys on " + std::to_string(analysis.box.axes.size()) +
          " independent axes, and " + std::to_string(product.sum_limbs()) + "-word sums"};
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const auto& a, const auto& b) { return a.nanoseconds < b.nanoseconds; });
  bool tiled = false;
  for (const Candidate& candidate : ranked) {
    const bool another_box =
        candidate.engine == Engine::trip && candidate.merge.first_inner && std::exchange(tiled, true);
    if (another_box && candidate.nanoseconds > 2 * ranked[0].nanoseconds) continue;
    lines.push_back("expected " + three_digits(candidate.nanoseconds * 1e-9) + " s with " +
                    describe(candidate, analysis.box));
  }
  return lines;
}

bool is_small(const Product& product, const Request& request) {
  constexpr size_t kFewWords = 16;
  const Matrix& matrix = product.matrix();
  return request.engine() == Engine::automatic && !request.needs_gpu() && product.sum_limbs() <= kFewWords &&
         matrix.words() <= kFewWords && u64{matrix.rows().size} * matrix.columns().size <= cost::kSmallProducts;
}

}  // namespace

Plan empty_plan(const Request& request) {
  const bool gpu = request.needs_gpu();
  Plan plan{.engine = request.engine(),
            .device = gpu ? request.gpu_kind() : Device::cpu,
            .threads = gpu ? count_lanes(request, 1) : request.threads_for(0)};
  if (plan.engine == Engine::automatic) plan.engine = gpu ? Engine::gpu_sort : Engine::trip;
  if (plan.engine == Engine::trip)
    plan.merge = request.options().merge == Merge::automatic ? Merge::sort : request.options().merge;
  return plan;
}

Route plan_route(const Product& product, const Request& request, bool explain) {
  const u64 products = product.matrix().count();
  if (is_small(product, request)) {
    Route route{{.engine = Engine::trip, .merge = Merge::sort, .products = products, .terms = products}, true};
    if (explain) route.plan.reasons = {"too few term products for any planning to pay"};
    return route;
  }
  check_dense_ring(product.arithmetic(), request);
  Analysis analysis(product, request);
  std::vector<Candidate> candidates;
  add_host_candidates(analysis, request, candidates);
  add_dense_candidates(analysis, request, candidates);
  add_gpu_candidates(analysis, request, candidates);
  const Candidate& best = *std::min_element(candidates.begin(), candidates.end(),
                                            [](const auto& a, const auto& b) { return a.nanoseconds < b.nanoseconds; });

  Route route{{best.engine, best.merge.merge, best.device, best.threads, best.intervals, products,
               static_cast<u64>(best.terms.value_or(analysis.terms))}};
  if (explain) route.plan.reasons = reasons(analysis, candidates);
  route.merge = best.merge;
  route.offload = best.offload;
  route.dense = best.dense;
  route.on_digits = best.on_digits;
  if ((best.device == Device::cpu && !best.dense) || best.merge.merge != Merge::automatic)
    route.placement = place(best, best.threads - best.offload.lanes, request);
  route.box = std::move(analysis.box);
  return route;
}

}  // namespace sumset::detail
