#pragma once

#include "algebra/matrix/matrix.hpp"
#include "io/text/syntax.hpp"

namespace sumset::detail {

/// The expressions of a text or binary file from `begin` up to `end`, as rational functions.
std::vector<Fraction> read_fractions(const Fractions& fractions, const Syntax& syntax, size_t begin, size_t end);

/// A row for each expression, with a column for each unknown and a last one for what has none.
SparseMatrix read_linear(const Call& call, const Syntax& syntax, const std::vector<std::string>& unknowns);

/// The rows of the outermost list at `index`, as ranges of the text's expressions. Throws InputError unless that is a
/// list of lists.
std::vector<ListRange> matrix_rows(const Syntax& syntax, size_t index);

/// As "(x + 1)/(2*y)", or the numerator alone over one.
std::string fraction_text(const Fractions& fractions, const Fraction& f);

/// The same with the denominator in irreducible factors, as "(x + 1)/(2)/(y)^3".
std::string factored_text(const Fractions& fractions, const Fraction& f);

/// A whole binary file.
Buffer<char> encode_fractions(const Fractions& fractions, std::span<const Fraction* const> all);

}  // namespace sumset::detail
