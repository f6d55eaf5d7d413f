#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <sumset/jet_maps.hpp>
#include <sumset/maps.hpp>
#include <vector>

namespace sumset {

/// A map that is prepared once, to be evaluated at many points. It is immutable and cheap to copy, and several threads
/// may call it at once. Over doubles, a point's values are the same alone, in a batch and on a GPU.
template <Coefficient C>
class SUMSET_API Evaluator {
 public:
  /// There is at least one component.
  explicit Evaluator(const Map<C>& map);
  explicit Evaluator(const std::vector<Jet<C>>& map) : Evaluator(polynomials(map)) {}
  // Declared so that a move copies, and never leaves an empty shell behind.
  Evaluator(const Evaluator&) = default;
  Evaluator& operator=(const Evaluator&) = default;

  [[nodiscard]] const Map<C>& map() const noexcept;
  [[nodiscard]] std::size_t variables() const noexcept;
  [[nodiscard]] std::size_t components() const noexcept;

  [[nodiscard]] std::vector<C> operator()(const std::vector<C>& point) const;
  /// `points` has the coordinates of one point after another, and `values` gets the components for each. The two are
  /// apart, or else the very same array. For a few points of doubles or complex numbers it allocates nothing.
  void operator()(std::span<const C> points, std::span<C> values, const Options& options = {}) const;

 private:
  struct Prepared;
  std::shared_ptr<const Prepared> prepared_;
};

}  // namespace sumset
