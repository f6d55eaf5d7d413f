#pragma once

#include "algebra/gcd/cores.hpp"
#include "algebra/univariate/line.hpp"

namespace sumset::detail {

/// For cores over Z that lie on a line: from the gcd of their values at a power of two (Char, Geddes and Gonnet, 1989).
/// Empty if those happen to share a large factor of their own.
std::optional<CoreGcd> heuristic_gcd(const CoreTask& task, const Line& line);

}  // namespace sumset::detail
