#pragma once

#include <string_view>

namespace sumset::detail {

/// What other software means by a name.
enum class Meaning {
  variable,
  /// A constant with no known polynomial relation to others, such as Pi and Zeta[3]. It differs from a variable only
  /// in having no degree.
  transcendental,
  /// A constant that may obey a relation, as I and Sqrt[2] do. An expression in it may be zero and not look so.
  algebraic,
  /// A way to write a coefficient, or the lack of one: Rational(1,2), Mod(1,7), nan.
  coefficient,
};

/// Where the indices of a name begin, or npos. The brackets of \[Epsilon] hold none.
std::size_t index_bracket(std::string_view name);

Meaning meaning_of(std::string_view name);

/// Whether mathematical software has a function of this name, in any case. Names of Greek letters are left out.
bool is_well_known_function(std::string_view name);

/// Whether the name spells out a Greek letter, in any case.
bool is_greek_letter(std::string_view name);

}  // namespace sumset::detail
