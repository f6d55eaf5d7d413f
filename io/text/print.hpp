#pragma once

#include <functional>
#include <string_view>

#include "common/polynomials/queries.hpp"

namespace sumset::detail {

/// Appends the terms from `begin` up to `end`. Unless they `lead` the polynomial, the first has its " + " or " - " too.
void append_terms(Buffer<char>& text, const PolynomialRing& ring, const Value& f, size_t begin, size_t end, bool lead);

/// Hands over the polynomial's text piece by piece, until `write` returns false.
void print_terms(const PolynomialRing& ring, const Value& f, const std::function<bool(std::string_view)>& write);

}  // namespace sumset::detail
