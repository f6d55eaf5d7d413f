#include <sumset/evaluator.hpp>

#include "algebra/evaluate/evaluate.hpp"
#include "algebra/evaluate/power_tables.hpp"
#include "api/access.hpp"
#include "series/maps/many_points.hpp"
#include "series/maps/tracking.hpp"

namespace sumset {
using namespace detail;
namespace {

/// Whether they leave a short evaluation to the calling thread, and want no report of it.
bool need_no_plan(const Options& options) {
  return options.engine == Engine::automatic && options.gpu <= Gpu::off && options.report == nullptr;
}

}  // namespace

template <Coefficient C>
struct Evaluator<C>::Prepared {
  explicit Prepared(const Map<C>& given) : map(given), ring(Access::context(map[0])), all(terms_of_all(ring, map)) {
    if (!common_shift(all).empty() || ring.arithmetic.grows()) return;
    if constexpr (Native<C>) {
      compiled.emplace(ring, all);
    } else {
      for (const Value* f : all) tables.emplace_back(ring, *f);
    }
  }

  void evaluate_batch(std::span<const C> points, std::span<C> values, const Options& options) const;

  /// Throws InputError unless the map can take these points.
  [[nodiscard]] const CompiledMap<double>& compiled_for(const Array<const double>& points) const {
    require_coordinates(ring, points.columns);
    if constexpr (std::is_same_v<C, double>) {
      if (compiled) return *compiled;
    }
    throw InputError("a map with negative exponents can neither track nor take such an array");
  }

  /// For the maps that are not compiled, one component after another.
  void evaluate(const C* points, C* values, size_t count, const Execution& execution) const {
    constexpr double kTabledTerm = 2;
    constexpr double kExactTerm = 30;
    double terms = 0;
    for (const Value* f : all) terms += static_cast<double>(f->size()) + 10;
    const bool tabled = !tables.empty();
    const auto evaluate_some = [&](size_t first, size_t size) {
      std::vector<Number> coordinates;
      for (const C& x : std::span(points + first * ring.size(), size * ring.size()))
        coordinates.push_back(to_number(ring, x));
      std::vector<Number> results(size);
      for (size_t c = 0; c < all.size(); ++c) {
        if (tabled) {
          tables[c].evaluate(coordinates, results);
        } else {
          results[0] = evaluate_terms(ring, *all[c], coordinates);
        }
        for (size_t p = 0; p < size; ++p) values[(first + p) * all.size() + c] = from_number<C>(ring, results[p]);
      }
    };
    for_each_batch(count, tabled ? PowerTables::kPointsAtOnce : 1, terms * (tabled ? kTabledTerm : kExactTerm),
                   execution, evaluate_some);
  }

  Map<C> map;
  const PolynomialRing& ring;
  std::vector<const Value*> all;
  std::optional<CompiledMap<std::conditional_t<Native<C>, C, double>>> compiled;
  std::vector<PowerTables> tables;
};

template <Coefficient C>
Evaluator<C>::Evaluator(const Map<C>& map) {
  if (map.empty()) throw InputError("a map to evaluate needs at least one component");
  prepared_ = guarded([&] { return std::make_shared<const Prepared>(map); });
}

template <Coefficient C>
const Map<C>& Evaluator<C>::map() const noexcept {
  return prepared_->map;
}

template <Coefficient C>
size_t Evaluator<C>::variables() const noexcept {
  return prepared_->ring.size();
}

template <Coefficient C>
size_t Evaluator<C>::components() const noexcept {
  return prepared_->all.size();
}

template <Coefficient C>
std::vector<C> Evaluator<C>::operator()(const std::vector<C>& point) const {
  if (point.size() != variables()) require_coordinates(prepared_->ring, point.size());
  return lightly_guarded([&] {
    std::vector<C> values(components());
    if constexpr (Native<C>) {
      if (const auto& compiled = prepared_->compiled) {
        compiled->evaluate(point.data(), values.data());
        return values;
      }
    }
    executing([&](const Execution& execution) { prepared_->evaluate(point.data(), values.data(), 1, execution); });
    return values;
  });
}

template <Coefficient C>
void Evaluator<C>::operator()(std::span<const C> points, std::span<C> values, const Options& options) const {
  if (options.stop.stop_requested()) throw Cancelled();
  // One point is read before any of its values is written.
  if constexpr (Native<C>) {
    const auto& compiled = prepared_->compiled;
    if (compiled && points.size() == variables() && values.size() == components() && need_no_plan(options))
      return lightly_guarded([&] { compiled->evaluate(points.data(), values.data()); });
  }
  prepared_->evaluate_batch(points, values, options);
}

template <Coefficient C>
[[gnu::noinline]] void Evaluator<C>::Prepared::evaluate_batch(std::span<const C> points, std::span<C> values,
                                                              const Options& options) const {
  const size_t count = values.size() / all.size();
  if (values.size() != count * all.size() || points.size() != count * ring.size()) {
    fail<InputError>("a map from {} variables to {} components cannot make {} values of {} coordinates", ring.size(),
                     all.size(), values.size(), points.size());
  }
  const std::less<const C*> before;
  if (before(points.data(), values.data() + values.size()) && before(values.data(), points.data() + points.size()) &&
      (points.data() != values.data() || points.size() != values.size()))
    throw InputError("the values overlap the points, but are not the same array");
  if constexpr (Native<C>) {
    if (compiled && static_cast<double>(count) * compiled->nanoseconds() < kShortEvaluation && need_no_plan(options))
      return guarded([&] { compiled->evaluate(points.data(), values.data(), count); });
  }
  executing(options, [&](const Execution& execution) {
    if constexpr (Native<C>) {
      if (compiled) return evaluate_many(*compiled, points.data(), values.data(), count, execution);
    }
    evaluate(points.data(), values.data(), count, execution);
  });
}

template <Coefficient C>
Array<double> Evaluator<C>::at(const Array<const double>& points,
                               const Options& options) const requires std::same_as<C, double> {
  return executing(options, [&](const Execution& execution) {
    return evaluate_array(prepared_->compiled_for(points), points, execution);
  });
}

template <Coefficient C>
Tracked Evaluator<C>::track(const Array<const double>& points, i64 turns, double aperture,
                            const Options& options) const requires std::same_as<C, double> {
  return executing(options, [&](const Execution& execution) {
    if (components() != variables())
      fail<InputError>("tracking needs a component for each variable, but the map has {} for {}", components(),
                       variables());
    if (turns < 0) fail<InputError>("the number of turns is negative: {}", turns);
    if (!(aperture >= 0)) fail<InputError>("the aperture must be zero or more, not {}", aperture);
    const gpu::Course course{turns, std::min(std::fabs(aperture), std::numeric_limits<double>::max())};
    return track_particles(prepared_->compiled_for(points), points, course, execution);
  });
}

template <Coefficient C>
std::vector<std::vector<C>> evaluate(const Map<C>& map, const std::vector<std::vector<std::type_identity_t<C>>>& points,
                                     const Options& options) {
  return executing_on_host(options, [&](const Execution& /*in force*/) {
    std::vector<std::vector<C>> rows(points.size());
    if (map.empty()) return rows;
    std::vector<C> coordinates;
    for (const std::vector<C>& point : points) {
      require_coordinates(Access::context(map[0]), point.size());
      coordinates.insert(coordinates.end(), point.begin(), point.end());
    }
    std::vector<C> values(points.size() * map.size());
    (Evaluator<C>(map))(coordinates, values, options);
    auto next = std::make_move_iterator(values.begin());
    for (std::vector<C>& row : rows) {
      row.assign(next, next + std::ssize(map));
      next += std::ssize(map);
    }
    return rows;
  });
}

#define SUMSET_INSTANTIATE(C)  \
  template class Evaluator<C>; \
  template std::vector<std::vector<C>> evaluate(const Map<C>&, const std::vector<std::vector<C>>&, const Options&);
SUMSET_FOR_EACH_COEFFICIENT(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset
