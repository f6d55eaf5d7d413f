#include "series/maps/compiled_map.hpp"

#include <map>

#include "algebra/compose/monomial_tree.hpp"
#include "common/base/binary_power.hpp"
#include "common/execution/passes.hpp"
#include "dispatch/models/gpu_model.hpp"
#include "dispatch/run.hpp"
#include "gpu/evaluation.hpp"
#include "series/jets/factor.hpp"

namespace sumset::detail {
namespace {

/// Work of about this many nanoseconds needs no look for a request to stop.
constexpr double kShortEvaluation = 20'000;

/// Runs the steps of a part, and calls `store(component, sum)`.
template <size_t kWidth, class Pack, class Part, class Store>
void run_part(const Part& part, Pack* slots, Store store) {
  std::array<Pack, kWidth> sums{};
  const auto* coefficients = part.coefficients.data();
  // The first step only makes the monomial 1.
#pragma GCC unroll 6
  for (size_t c = 0; c < kWidth; ++c) add_product(sums[c], *coefficients++, slots[part.steps[0].target]);
  for (const auto step : std::span(part.steps.begin() + 1, part.steps.end())) {
    Pack monomial;
    set_product(monomial, slots[step.left], slots[step.right]);
    slots[step.target] = monomial;
#pragma GCC unroll 6
    for (size_t c = 0; c < kWidth; ++c) add_product(sums[c], coefficients[c], monomial);
    coefficients += kWidth;
  }
#pragma GCC unroll 6
  for (size_t c = 0; c < kWidth; ++c) {
    if (c < part.components) store(part.first_component + c, Pack(sums[c]));
  }
}

}  // namespace

unsigned for_each_batch(size_t points, size_t batch, double nanoseconds_each, const Execution& execution,
                        const std::function<void(size_t, size_t)>& body) {
  const unsigned threads = execution.worthwhile_threads(static_cast<double>(points) * nanoseconds_each);
  const ThreadLimit limit(threads);
  share_out(ceil_div(points, batch), [&](size_t k) { body(k * batch, std::min(batch, points - k * batch)); });
  return threads;
}

template <Native S>
CompiledMap<S>::CompiledMap(const PolynomialRing& ring, Components map)
    : variables_(ring.size()), components_(map.size()), slots_(variables_ + 1) {
  const size_t parts = ceil_div(map.size(), gpu::MapSteps::kMostComponents);
  for (size_t k = 0; k < parts; ++k) {
    const size_t first = k * map.size() / parts;
    compile(ring, map.subspan(first, (k + 1) * map.size() / parts - first), first);
  }
}

template <Native S>
void CompiledMap<S>::compile(const PolynomialRing& ring, Components components, size_t first_component) {
  const MapTree map = make_map_tree(ring, components, 1);
  const size_t width = components.size() == 1 ? 1 : components.size() + components.size() % 2;
  Part& part = parts_.emplace_back(Part{{}, {}, width, first_component, components.size()});
  const auto add_step = [&](size_t target, size_t left, size_t right) {
    part.steps.push_back({static_cast<u32>(target), static_cast<u32>(left), static_cast<u32>(right)});
    std::fill_n(part.coefficients.extend(width), width, S());
  };
  // The monomials on the way from the root come after the coordinates, and then the powers that steps are by.
  const size_t root = variables_;
  size_t end = root + map.tree.depth() + 1;
  std::map<std::pair<size_t, u64>, size_t> powers;
  const auto slot_of_power = [&](size_t variable, u64 exponent) {
    if (exponent == 1) return variable;
    const auto [known, is_new] = powers.try_emplace({variable, exponent}, end);
    if (is_new) {
      size_t reached = variable;
      square_and_multiply(
          exponent, [&] { add_step(end, reached, reached), reached = end; }, [&] { add_step(end, end, variable); });
      ++end;
    }
    return known->second;
  };
  add_step(root, root, root);
  map.tree.from_the_root(
      [&](const MonomialTree::Node& node) {
        add_step(root + node.depth, root + node.depth - 1, slot_of_power(node.variable, node.exponent));
      },
      [&](const MonomialTree::Node& /*node*/, size_t place) {
        (part.coefficients.end() - width)[map.terms[place].component] = scalar_of<S>(map.terms[place].coefficient);
      });
  slots_ = std::max(slots_, end);
  constexpr double kProduct = std::is_same_v<S, double> ? 0.05 : 0.2;
  nanoseconds_ += kProduct * static_cast<double>(part.steps.size() * (width + 1) + 10 * (variables_ + width));
}

template <Native S>
template <class Pack, class Store>
void CompiledMap<S>::run(Pack* slots, Store store) const {
  for (const Part& part : parts_) {
    switch (part.width) {
      case 1: run_part<1>(part, slots, store); break;
      case 2: run_part<2>(part, slots, store); break;
      case 4: run_part<4>(part, slots, store); break;
      default: run_part<6>(part, slots, store);
    }
  }
}

/// A monomial that overflows must not spoil the components that do not have it, as zero times infinity would.
template <Native S>
[[gnu::noinline]] void CompiledMap<S>::redo_undefined(S* slots, S* values) const {
  std::fill_n(values, components_, S());
  for (const Part& part : parts_) {
    const S* coefficients = part.coefficients.data();
    for (const Step step : part.steps) {
      slots[step.target] = times(slots[step.left], slots[step.right]);
      for (size_t c = 0; c < part.components; ++c) {
        if (coefficients[c] != S()) add_product(values[part.first_component + c], coefficients[c], slots[step.target]);
      }
      coefficients += part.width;
    }
  }
}

template <Native S>
[[gnu::flatten]] void CompiledMap<S>::evaluate(const S* point, S* values) const {
  SmallArray<S, 1024> room;
  S* const slots = room.renew(slots_);
  // Two assignments in the loop keep it from becoming a call of memcpy, which costs more than a few coordinates do.
  slots[0] = 1;
  for (size_t v = 0; v < variables_; ++v) {
    slots[v] = point[v];
    slots[v + 1] = 1;
  }
  S all = 0;
  run(slots, [&](size_t c, const S& sum) { all += values[c] = sum; });
  if (!is_finite(all)) redo_undefined(slots, values);
}

template <Native S>
void CompiledMap<S>::evaluate(const S* points, S* values, size_t count) const {
  constexpr size_t kLanes = 64 / sizeof(S);
  using Pack = Lanes<S, kLanes>;
  const size_t n = variables_;
  const size_t m = components_;
  SmallArray<S, 1024> alone;
  alone.renew(slots_)[n] = 1;

  AlignedArray<Pack, 4096> room;
  Pack* const slots = room.renew(slots_);
  slots[n].fill([](size_t /*lane*/) { return S(1); });
  vectorised([&] {
    for (size_t first = 0; first < count; first += kLanes) {
      const size_t used = std::min(kLanes, count - first);
      const S* const from = points + first * n;
      S* const to = values + first * m;
      Pack all{};
      // The spare lanes of the last points repeat one of those.
      for (size_t v = 0; v < n; ++v) slots[v].fill([&](size_t lane) { return from[(lane < used ? lane : 0) * n + v]; });
      run(slots, [&](size_t c, const Pack& sum) {
        all += sum;
        for (size_t lane = 0; lane < used; ++lane) to[lane * m + c] = sum.get(lane);
      });
      for (size_t lane = 0; lane < used; ++lane) {
        if (is_finite(all.get(lane))) continue;
        for (size_t v = 0; v < n; ++v) alone[v] = slots[v].get(lane);
        redo_undefined(alone.data(), to + lane * m);
      }
    }
  });
}

template <Native S>
void CompiledMap<S>::evaluate_on_device(const Execution& execution, const S* points, S* values, size_t count,
                                        size_t& done, GpuReport& report) const {
  if constexpr (std::is_same_v<S, double>) {
    if (count == 0 || !execution.allows_gpu()) return;
    // The device's own work is small beside moving the points there and back, or beside the host's.
    const GpuCosts costs = platform_of(execution).gpu_costs();
    const double bytes = static_cast<double>(count * sizeof(S) * (variables_ + components_));
    const double saved = execution.needs_gpu() ? HUGE_VAL
                                               : static_cast<double>(count) * nanoseconds_ / execution.threads() / 2 -
                                                     bytes * costs.copied_byte - costs.call;
    if (saved < (platform_of(execution).cuda_started() ? 0 : costs.start)) return;
    const std::vector<gpu::Accelerator> devices = working_gpus(execution);
    if (devices.empty() || saved < start_time(*devices[0], costs)) return;
    std::vector<gpu::MapSteps> parts;
    for (const Part& part : parts_) {
      parts.push_back({part.steps.data(), part.coefficients.data(), part.steps.size(), static_cast<u32>(part.width),
                       static_cast<u32>(part.first_component), static_cast<u32>(part.components)});
    }
    const gpu::Evaluation job{parts, variables_, components_, slots_,
                              count, points,     values,      [&](const S* point, S* out) { evaluate(point, out); }};
    const ThreadLimit limit(execution.worthwhile_threads(bytes * costs.copied_byte));
    gpu::evaluate_points(*devices[0], job, execution.gpu_memory(), done,
                         execution.trace() != nullptr ? &report : nullptr);
  }
}

template <Native S>
void CompiledMap<S>::evaluate(const S* points, S* values, size_t count, const Execution& execution) const {
  Plan plan;
  size_t done = 0;
  (void)with_host_fallback(execution, [&](const Execution& allowed) {
    evaluate_on_device(allowed, points, values, count, done, plan.gpu);
    if (done != 0) plan.device = execution.gpu_kind();
    constexpr size_t kWhole = 8;
    plan.threads =
        for_each_batch(count - done, kWhole * (1 + static_cast<size_t>(kShortEvaluation / kWhole / nanoseconds_)),
                       nanoseconds_, allowed, [&](size_t first, size_t size) {
                         evaluate(points + (done + first) * variables_, values + (done + first) * components_, size);
                       });
    execution.record(Method::evaluation, [&] { return plan; });
    return done;
  });
}

template <Native S>
bool CompiledMap<S>::is_short(size_t count) const {
  return static_cast<double>(count) * nanoseconds_ < kShortEvaluation;
}

template class CompiledMap<double>;
template class CompiledMap<Complex>;

}  // namespace sumset::detail
