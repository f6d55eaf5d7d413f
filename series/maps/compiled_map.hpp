#pragma once

#include "gpu/device_map.hpp"
#include "series/jets/entries.hpp"
#include "series/jets/lanes.hpp"
#include "series/maps/compose.hpp"

namespace sumset::detail {

/// A map of doubles or complex numbers as lists of steps, in the form that `gpu::MapPart` describes. The components of
/// a Taylor map have the same monomials, so several share a list, which computes each monomial once. All its work is
/// done on the calling thread; many_points.hpp shares points among threads and devices.
template <Native S>
class CompiledMap {
 public:
  /// No component has a negative exponent.
  CompiledMap(const PolynomialRing& ring, Components map);

  [[nodiscard]] const gpu::StepLists<S>& lists() const { return lists_; }
  /// For one point of many.
  [[nodiscard]] double nanoseconds() const { return nanoseconds_; }

  /// `values` may be `points`, if a point has as many of each.
  void evaluate(const S* points, S* values, size_t count) const;
  void evaluate(const S* point, S* values) const;

 private:
  void compile(const PolynomialRing& ring, Components components, size_t first_component);
  void redo_undefined(S* slots, S* values) const;
  template <class AnyPack>
  void evaluate_in(const S* points, S* values, size_t count) const;

  gpu::StepLists<S> lists_;
  double nanoseconds_ = 0;
};

// Doubles are added with one rounding, as on a device, where that doubles the speed.
inline void add_multiple(double& sum, double c, double monomial) { sum = std::fma(c, monomial, sum); }
template <size_t kWidth, size_t kParts>
void add_multiple(Pack<kWidth, kParts>& sum, double c, const Pack<kWidth, kParts>& monomial) {
  sum = fused(monomial.all(c), monomial, sum);
}
template <class Sum>
void add_multiple(Sum& sum, const Complex& c, const Sum& monomial) {
  add_product(sum, c, monomial);
}
template <size_t kWidth, size_t kParts>
void set_product(Pack<kWidth, kParts>& result, const Pack<kWidth, kParts>& a, const Pack<kWidth, kParts>& b) {
  result = a * b;
}

/// Runs the steps of a part, and calls `store(component, sum)`. A slot is a number, or lanes with a point each.
template <size_t kSums, class S, class Slot, class Store>
void run_part(const gpu::MapSteps<S>& part, Slot* slots, Store store) {
  std::array<Slot, kSums> sums{};
  const S* coefficients = part.coefficients.data();
  // The first step only makes the monomial 1.
#pragma GCC unroll 6
  for (size_t c = 0; c < kSums; ++c) add_multiple(sums[c], *coefficients++, slots[part.steps[0].target]);
  for (const auto& step : std::span(part.steps.begin() + 1, part.steps.end())) {
    Slot monomial;
    set_product(monomial, slots[step.left], slots[step.right]);
    slots[step.target] = monomial;
#pragma GCC unroll 6
    for (size_t c = 0; c < kSums; ++c) add_multiple(sums[c], coefficients[c], monomial);
    coefficients += kSums;
  }
#pragma GCC unroll 6
  for (size_t c = 0; c < kSums; ++c) {
    if (c < part.components) store(part.first_component + c, Slot(sums[c]));
  }
}

template <class S, class Slot, class Store>
void run_lists(const gpu::StepLists<S>& lists, Slot* slots, Store store) {
  for (const gpu::MapSteps<S>& part : lists.parts) {
    switch (part.width) {
      case 1: run_part<1>(part, slots, store); break;
      case 2: run_part<2>(part, slots, store); break;
      case 4: run_part<4>(part, slots, store); break;
      default: run_part<6>(part, slots, store);
    }
  }
}

}  // namespace sumset::detail
