#pragma once

#include <ostream>

#include "cli/cluster.hpp"

// The commands that work in every ring. Each is given as many operands as it takes.
namespace sumset::cli {

void run_expand(const Arguments& arguments, std::ostream& out);
void run_mul(const Arguments& arguments, std::ostream& out);
void run_div(const Arguments& arguments, std::ostream& out);
void run_divrem(const Arguments& arguments, std::ostream& out);
void run_compose(const Arguments& arguments, std::ostream& out);
void run_invert(const Arguments& arguments, std::ostream& out);

/// Two polynomials whose product is that of all the operands.
Polynomials last_factors(const Arguments& arguments);

// `subs` and `diff`, where no rational function occurs.
void substitute_in_polynomials(const Arguments& arguments, const std::vector<Operand>& operands, std::ostream& out);
void differentiate_polynomials(const Arguments& arguments, const std::vector<Operand>& operands,
                               const std::vector<std::string>& names, std::ostream& out);

}  // namespace sumset::cli
