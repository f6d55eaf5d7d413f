#pragma once

#include <iosfwd>

#include "common/polynomials/queries.hpp"
#include "io/text/syntax.hpp"

// The tables in which DACE, COSY INFINITY, PTC and MAD-NG exchange truncated series. docs/formats.md has their columns.
namespace sumset::detail {

bool begins_with_table(std::string_view text);
/// Fills in the syntax from its source.
void read_tables(Syntax& syntax);

void write_dace(std::ostream& out, const PolynomialRing& ring, std::span<const Value* const> polynomials);
void write_ptc(std::ostream& out, const PolynomialRing& ring, std::span<const Value* const> polynomials);

}  // namespace sumset::detail
