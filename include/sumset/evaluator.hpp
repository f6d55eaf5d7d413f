#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <span>
#include <sumset/array.hpp>
#include <sumset/jet_maps.hpp>
#include <sumset/maps.hpp>
#include <vector>

namespace sumset {

/// Where each particle was last inside the aperture, and how many turns it had made by then.
struct Tracked {
  Array<double> points;
  Array<std::int64_t> turns;
};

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
  /// The same for a point in each row of an array, which may lie on a GPU. The values lie where the points do.
  [[nodiscard]] Array<double> at(const Array<const double>& points,
                                 const Options& options = {}) const requires std::same_as<C, double>;

  /// Applies the map again and again to the particle in each row. A particle is lost once a coordinate's magnitude
  /// exceeds the aperture, or is not finite. The results lie where the points do. The map has as many components as
  /// variables, and no negative exponent.
  [[nodiscard]] Tracked track(const Array<const double>& points, std::int64_t turns,
                              double aperture = std::numeric_limits<double>::infinity(),
                              const Options& options = {}) const requires std::same_as<C, double>;

 private:
  struct Prepared;
  std::shared_ptr<const Prepared> prepared_;
};

}  // namespace sumset
