#pragma once

#include "algebra/product.hpp"
#include "io/text/syntax.hpp"

namespace sumset::detail {

/// The values of the polynomials of a text from `begin` up to `end`. Over Z they may have denominators.
std::vector<std::shared_ptr<const Value>> expand_syntax(const Call& call, const Syntax& syntax, size_t begin,
                                                        size_t end);

/// Whether some exponent in the text is negative, or a series.
bool has_negative_power(const Syntax& syntax);

}  // namespace sumset::detail
