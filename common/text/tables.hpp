#pragma once

#include <iosfwd>

#include "common/terms/terms.hpp"
#include "common/text/syntax.hpp"

// The tables in which DACE, COSY INFINITY and PTC exchange truncated series. docs/formats.md has their columns.
namespace sumset::detail {

/// If the source is such a table, fills in the rest of the syntax and returns true.
bool read_tables(Syntax& syntax);

void write_dace(std::ostream& out, const Context& ring, std::span<const Terms* const> polynomials);
void write_ptc(std::ostream& out, const Context& ring, std::span<const Terms* const> polynomials);

}  // namespace sumset::detail
