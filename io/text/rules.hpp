#pragma once

#include "io/text/syntax.hpp"

namespace sumset::detail {

/// For each name of a table of rules, whether it is a symbol such as an integral, and no variable of the coefficients.
/// Symbols have indices, and no name of their stem is a divisor or is raised to a power, as s[1,2] may be.
std::vector<bool> find_rule_symbols(const Syntax& syntax);

}  // namespace sumset::detail
