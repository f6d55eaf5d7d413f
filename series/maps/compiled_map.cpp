#include "series/maps/compiled_map.hpp"

#include <map>

#include "algebra/compose/monomial_tree.hpp"
#include "common/base/binary_power.hpp"
#include "series/jets/factor.hpp"

namespace sumset::detail {

template <Native S>
CompiledMap<S>::CompiledMap(const PolynomialRing& ring, Components map)
    : lists_{ring.size(), map.size(), ring.size() + 1} {
  const size_t parts = ceil_div(map.size(), gpu::MapPart::kMostComponents);
  for (size_t k = 0; k < parts; ++k) {
    const size_t first = k * map.size() / parts;
    compile(ring, map.subspan(first, (k + 1) * map.size() / parts - first), first);
  }
}

template <Native S>
void CompiledMap<S>::compile(const PolynomialRing& ring, Components components, size_t first_component) {
  const MapTree map = make_map_tree(ring, components, 1);
  const size_t width = components.size() == 1 ? 1 : components.size() + components.size() % 2;
  auto& part = lists_.parts.emplace_back(gpu::MapSteps<S>{{}, {}, width, first_component, components.size()});
  const auto add_step = [&](size_t target, size_t left, size_t right) {
    part.steps.push_back({static_cast<u32>(target), static_cast<u32>(left), static_cast<u32>(right)});
    std::fill_n(part.coefficients.extend(width), width, S());
  };
  // The monomials on the way from the root come after the coordinates, and then the powers that steps are by.
  const size_t root = lists_.variables;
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
  lists_.slots = std::max(lists_.slots, end);
  constexpr double kProduct = std::is_same_v<S, double> ? 0.025 : 0.2;
  nanoseconds_ += kProduct * static_cast<double>(part.steps.size() * (width + 1) + 10 * (root + width));
}

/// A monomial that overflows must not spoil the components that do not have it, as zero times infinity would.
template <Native S>
[[gnu::noinline]] void CompiledMap<S>::redo_undefined(S* slots, S* values) const {
  std::fill_n(values, lists_.components, S());
  for (const gpu::MapSteps<S>& part : lists_.parts) {
    const S* coefficients = part.coefficients.data();
    for (const auto step : part.steps) {
      slots[step.target] = times(slots[step.left], slots[step.right]);
      for (size_t c = 0; c < part.components; ++c) {
        if (coefficients[c] != S()) add_multiple(values[part.first_component + c], coefficients[c], slots[step.target]);
      }
      coefficients += part.width;
    }
  }
}

template <Native S>
void CompiledMap<S>::evaluate(const S* point, S* values) const {
  SmallArray<S, 1024> room;
  S* const slots = room.renew(lists_.slots);
  const S all = vectorised([=, this] {
    // Two assignments in the loop keep it from becoming a call of memcpy, which costs more than a few coordinates do.
    slots[0] = 1;
    for (size_t v = 0; v < lists_.variables; ++v) {
      slots[v] = point[v];
      slots[v + 1] = 1;
    }
    S total = 0;
    run_lists(lists_, slots, [&](size_t c, const S& sum) { total += values[c] = sum; });
    return total;
  });
  if (!is_finite(all)) redo_undefined(slots, values);
}

template <Native S>
template <class AnyPack>
void CompiledMap<S>::evaluate_in(const S* points, S* values, size_t count) const {
  constexpr size_t kLanes = sizeof(AnyPack) / sizeof(S);
  const size_t n = lists_.variables;
  const size_t m = lists_.components;
  SmallArray<S, 1024> alone;
  alone.renew(lists_.slots)[n] = 1;
  AlignedArray<AnyPack, 4096> room;
  AnyPack* const slots = room.renew(lists_.slots);
  slots[n].fill([](size_t /*lane*/) { return S(1); });
  for (size_t first = 0; first < count; first += kLanes) {
    const size_t used = std::min(kLanes, count - first);
    const S* const from = points + first * n;
    S* const to = values + first * m;
    AnyPack all{};
    // The spare lanes of the last points repeat one of those.
    for (size_t v = 0; v < n; ++v) slots[v].fill([&](size_t lane) { return from[(lane < used ? lane : 0) * n + v]; });
    run_lists(lists_, slots, [&](size_t c, const AnyPack& sum) {
      all += sum;
      for (size_t lane = 0; lane < used; ++lane) to[lane * m + c] = sum.get(lane);
    });
    for (size_t lane = 0; lane < used; ++lane) {
      if (is_finite(all.get(lane))) continue;
      for (size_t v = 0; v < n; ++v) alone[v] = slots[v].get(lane);
      redo_undefined(alone.data(), to + lane * m);
    }
  }
}

template <Native S>
void CompiledMap<S>::evaluate(const S* points, S* values, size_t count) const {
  if constexpr (std::is_same_v<S, double>) {
    with_widest_vectors([&](auto width) { evaluate_in<Pack<width, 2>>(points, values, count); });
  } else {
    vectorised([&] { evaluate_in<Lanes<S, 4>>(points, values, count); });
  }
}

template class CompiledMap<double>;
template class CompiledMap<Complex>;

}  // namespace sumset::detail
