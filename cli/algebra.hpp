#pragma once

#include <ostream>

#include "cli/arguments.hpp"

// The commands that need exact coefficients. Each is given as many operands as it takes.
namespace sumset::cli {

void run_gcd(const Arguments& arguments, std::ostream& out);
void run_lcm(const Arguments& arguments, std::ostream& out);
void run_squarefree(const Arguments& arguments, std::ostream& out);
void run_discriminant(const Arguments& arguments, std::ostream& out);

}  // namespace sumset::cli
