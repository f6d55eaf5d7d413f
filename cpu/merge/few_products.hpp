#pragma once

#include "common/rings/arithmetic.hpp"

namespace sumset::detail {

/// Whether the product is so small that describing it to an engine would take longer than `multiply_few` does.
bool has_few_products(const Arithmetic& arithmetic, const Numerators& f, const Numerators& g);

/// Lists the term products in order on the stack, and adds them up.
Numerators multiply_few(const Arithmetic& arithmetic, const Numerators& f, const Numerators& g);

}  // namespace sumset::detail
