#pragma once

#include "common/rings/arithmetic.hpp"

// Products of short, dense polynomials in one variable whose coefficients take a word, by the schoolbook on arrays.
namespace sumset::detail {

bool are_short_lines(const Arithmetic& arithmetic, const Numerators& f, const Numerators& g);
Numerators multiply_short_lines(const Arithmetic& arithmetic, const Numerators& f, const Numerators& g);

}  // namespace sumset::detail
