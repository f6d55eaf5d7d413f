#pragma once

#include "io/text/syntax.hpp"

namespace sumset::detail {

/// Tells the binary format, tables and expressions apart by their content, and reads it. `origin` is for messages.
std::shared_ptr<const Syntax> read_syntax(std::string content, std::string origin);

}  // namespace sumset::detail
