#pragma once

#include "common/execution/monitor.hpp"
#include "common/numbers/residues.hpp"

// Arithmetic on series in one variable modulo a word, held as plain arrays of balanced residues from the constant term
// up. There are no keys, no plan and no search for structure, which suits the many products of Newton's iteration.
namespace sumset::detail {

using ResidueArray = std::span<const u64>;

/// Writes the coefficients of a b from `from` up to `to`.
///
/// A transform that is shorter than the product adds its highest terms to its lowest. That does no harm below `from`,
/// so the middle of a product costs less than the whole.
void multiply_arrays(const Residues& m, u64* out, ResidueArray a, ResidueArray b, size_t from, size_t to);

/// Writes the first `count` coefficients of a / b one by one, each from up to `b.size()` products. The constant term of
/// b has an inverse.
void divide_arrays(const Residues& m, u64* out, ResidueArray a, ResidueArray b, size_t count);

}  // namespace sumset::detail
