#pragma once

#include "gpu/kernels/launches.hpp"
#include "series/jets/entries.hpp"
#include "series/maps/compose.hpp"

namespace sumset::detail {

/// A map of doubles or complex numbers as lists of steps, in the form that `gpu::MapSteps` describes. The components of
/// a Taylor map have the same monomials, so several share a list, which computes each monomial once.
template <Native S>
class CompiledMap {
 public:
  /// No component has a negative exponent.
  CompiledMap(const PolynomialRing& ring, Components map);

  /// On the threads and devices that the execution allows. `values` may be `points`, if a point has as many of each.
  void evaluate(const S* points, S* values, size_t count, const Execution& execution) const;
  /// On this thread.
  void evaluate(const S* points, S* values, size_t count) const;
  void evaluate(const S* point, S* values) const;

  /// Whether so many points are not worth a thread, a device or a look for a stop.
  [[nodiscard]] bool is_short(size_t count) const;

 private:
  using Step = gpu::MapSteps::Step;
  struct Part {
    Buffer<Step> steps;
    Buffer<S> coefficients;
    size_t width;
    size_t first_component;
    size_t components;
  };

  void compile(const PolynomialRing& ring, Components components, size_t first_component);
  /// `Pack` is `S`, or lanes with a point each.
  template <class Pack, class Store>
  void run(Pack* slots, Store store) const;
  void redo_undefined(S* slots, S* values) const;
  void evaluate_on_device(const Execution& execution, const S* points, S* values, size_t count, size_t& done,
                          GpuReport& report) const;

  size_t variables_;
  size_t components_;
  size_t slots_;
  /// For one point of a batch, on one thread.
  double nanoseconds_ = 0;
  std::vector<Part> parts_;
};

/// Calls `body(first, count)` for batches of points, on as many threads as the work repays, and returns their number.
unsigned for_each_batch(size_t points, size_t batch, double nanoseconds_each, const Execution& execution,
                        const std::function<void(size_t, size_t)>& body);

}  // namespace sumset::detail
