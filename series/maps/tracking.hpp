#pragma once

#include <sumset/evaluator.hpp>

#include "series/maps/compiled_map.hpp"

namespace sumset::detail {

/// Takes particles through a map with as many components as variables. The results lie where the starts do.
Tracked track_particles(const CompiledMap<double>& map, const Array<const double>& starts, gpu::Course course,
                        const Execution& execution);

}  // namespace sumset::detail
