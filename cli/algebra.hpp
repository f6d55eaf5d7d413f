#pragma once

#include <ostream>

#include "cli/arguments.hpp"

namespace sumset::cli {

/// Runs gcd, lcm, simplify, squarefree, det, resultant or discriminant, which has as many operands as it takes.
void run_algebra(const Arguments& arguments, std::ostream& out);

}  // namespace sumset::cli
