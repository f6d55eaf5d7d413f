#pragma once

#include <ostream>

#include "cli/cluster.hpp"

// The commands that work in every ring. Each is given as many operands as it takes.
namespace sumset::cli {

void run_expand(const Arguments& arguments, std::ostream& out);
void run_mul(const Arguments& arguments, std::ostream& out);
void run_div(const Arguments& arguments, std::ostream& out);
void run_divrem(const Arguments& arguments, std::ostream& out);
void run_subs(const Arguments& arguments, std::ostream& out);
void run_compose(const Arguments& arguments, std::ostream& out);
void run_invert(const Arguments& arguments, std::ostream& out);

/// Two polynomials whose product is that of all the operands.
Polynomials last_factors(const Arguments& arguments);

}  // namespace sumset::cli
