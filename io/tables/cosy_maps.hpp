#pragma once

#include "io/tables/table_builder.hpp"

// COSY INFINITY's maps, in which a row is one monomial and a column one component:
//
//     0.5000000    -0.2500000E-01 010000

namespace sumset::detail {

bool is_cosy_map_row(std::string_view line);

/// Reads a map up to its line of hyphens, and removes it from the text.
void read_cosy_map(TableBuilder& builder, std::string_view& text);

}  // namespace sumset::detail
