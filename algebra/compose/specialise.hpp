#pragma once

#include "algebra/core/call.hpp"

namespace sumset::detail {

/// Whether the coefficient of a single term has powers up to that degree that are short enough for a table.
bool has_short_powers(const PolynomialRing& ring, const Value& term, u64 degree);

/// A variable's exponent in each term.
Buffer<u64> exponents_of(const PolynomialRing& ring, const Value& f, size_t variable);

/// Multiplies each term by its own power of a number. No exponent is above the degree.
void scale_by_powers(const PolynomialRing& ring, Value& f, Buffer<u64> exponents, u64 degree, const Number& base);

/// Puts in those replacements that are numbers with short powers, and sets them to null. Empty if f stays as it is.
std::optional<Value> specialise_terms(const PolynomialRing& ring, const Value& f, std::span<const Value*> values);

}  // namespace sumset::detail
