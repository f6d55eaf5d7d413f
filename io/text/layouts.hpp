#pragma once

#include <optional>

#include "io/text/source.hpp"

// Layouts of other programs that differ from sumset's own in more than their tokens. Each function gives the same
// content in sumset's layout, and is empty for any other text.
namespace sumset::detail {

/// FIRE's tables number their integrals. In the rules they are G[problem,{indices}]. Throws ParseError.
std::optional<std::string> rules_of_fire(const Source& source);

/// FORM's `id` and `Fill` statements, without the comments and declarations around them.
std::optional<std::string> rules_of_form(std::string_view text);

/// A matrix as PARI and Nemo print it: [a, b; c, d], or [a b; c d], or a line such as [a b] for each row.
std::optional<std::string> rows_in_brackets(std::string_view text);

}  // namespace sumset::detail
