#pragma once

#include "io/text/syntax.hpp"

namespace sumset::detail {

/// Tells the binary format, tables and expressions apart by their content, and reads it. `origin` is for messages.
std::shared_ptr<const Syntax> read_syntax(std::string content, std::string origin);

/// The same text as a list of lists. Null unless it is a matrix as PARI or Nemo print it.
std::shared_ptr<const Syntax> read_rows_in_brackets(const Syntax& syntax);

}  // namespace sumset::detail
