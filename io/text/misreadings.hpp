#pragma once

#include <string_view>

#include "common/polynomials/polynomial_ring.hpp"

// Text that parses, but most likely not as its writer meant. The checks throw ParseError.

namespace sumset::detail {

struct Syntax;

/// Whether mathematical software has a function of this name, in any case. Names of Greek letters are left out.
bool is_well_known_function(std::string_view name);

/// Whether the text, which begins with two hyphens, looks like a comment of Macaulay2 more than like two signs.
bool is_hyphen_comment(std::string_view text, bool after_blank);

/// Refuses names such as Sqrt[2], which are carried along as variables and would count towards a degree.
void refuse_functions_of_numbers(const Syntax& syntax);

/// Refuses numbers such as 3e+2 in a ring where they may as well be 3*e + 2.
void refuse_ambiguous_numbers(const Syntax& syntax, const PolynomialRing& ring);

}  // namespace sumset::detail
