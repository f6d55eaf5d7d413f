#pragma once

#include <vector>

#include "common/base/words.hpp"

namespace sumset::detail {

/// Independent vectors of one length, whose entries are whole numbers.
using LatticeBasis = std::vector<std::vector<double>>;

/// Reduces a basis by the algorithm of Lenstra, Lenstra and Lovász. Then it drops last vectors where it has proved that
/// no vector of the lattice within the bound needs them. It computes in doubles unless those fail, or `exactly` is set.
void keep_short_vectors(LatticeBasis& basis, double squared_bound, bool exactly);

}  // namespace sumset::detail
