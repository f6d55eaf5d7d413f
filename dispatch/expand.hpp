#pragma once

#include "common/text/syntax.hpp"
#include "dispatch/multiply.hpp"

namespace sumset::detail {

/// The value of one polynomial of a text. Over Z it may have a denominator.
Terms expand_syntax(const Call& call, const Syntax& syntax, size_t index);

/// Whether some exponent in the text is negative.
bool has_negative_power(const Syntax& syntax);

}  // namespace sumset::detail
