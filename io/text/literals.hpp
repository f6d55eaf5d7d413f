#pragma once

#include "common/rings/arithmetic.hpp"
#include "io/text/syntax.hpp"

namespace sumset::detail {

/// The value of a number's node. In an exact domain a decimal is exact. `memory` is a limit as in `Execution`.
Number number_in_text(const Arithmetic& arithmetic, const Syntax& syntax, const Node& node, size_t memory);

}  // namespace sumset::detail
