#pragma once

#include "common/product/dense/staircase.hpp"
#include "dispatch/candidates/candidate.hpp"

namespace sumset::detail {

/// Adds the dense engines that could beat the candidates so far. Throws InputError or ResourceError, with the reason,
/// if one is forced that cannot do the product.
void add_dense_candidates(const Analysis& analysis, const Execution& execution, Candidates& candidates);

/// For one prime, on one thread.
double one_transform_time(double length);

/// The grid's time on one thread for `transforms` evaluations and interpolations.
double grid_time(const LowerSet& lower_set, const LowerSetSize& size, const TermFormat& format, double transforms);

/// Throws InputError if a dense engine is forced on doubles.
void check_dense_ring(const Arithmetic& arithmetic, const Execution& execution);

/// Nanoseconds for a quotient of series of that length modulo a word.
double series_time(const Residues& m, double length);
/// The part of that which counts towards starting threads.
double shared_series_time(const Residues& m, double length);

}  // namespace sumset::detail
