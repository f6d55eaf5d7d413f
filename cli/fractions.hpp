#pragma once

#include <ostream>

#include "cli/arguments.hpp"

// The commands that take rational functions. Those that keep each coefficient apart take tables of rules too.
namespace sumset::cli {

void run_simplify(const Arguments& arguments, std::ostream& out);
void run_subs(const Arguments& arguments, std::ostream& out);
void run_diff(const Arguments& arguments, std::ostream& out);
void run_series(const Arguments& arguments, std::ostream& out);
void run_solve(const Arguments& arguments, std::ostream& out);
void run_factor(const Arguments& arguments, std::ostream& out);
void run_apart(const Arguments& arguments, std::ostream& out);
void run_det(const Arguments& arguments, std::ostream& out);
void run_resultant(const Arguments& arguments, std::ostream& out);

}  // namespace sumset::cli
