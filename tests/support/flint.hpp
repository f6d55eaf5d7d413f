#pragma once

#include "tests/support/reference.hpp"

// FLINT as a second opinion.
namespace sumset::test {

Reference flint_product(const Setting& setting, const Reference& f, const Reference& g);
/// Monic, over Q or modulo a prime.
Reference flint_gcd(const Setting& setting, const Reference& f, const Reference& g);
/// With respect to the first variable.
Reference flint_resultant(const Setting& setting, const Reference& f, const Reference& g);
/// The multiplicity and the number of terms of each irreducible factor, sorted.
std::vector<std::pair<std::int64_t, std::size_t>> flint_factor_shapes(const Setting& setting, const Reference& f);
/// The quotient of a division with a remainder.
Reference flint_quotient(const Setting& setting, const Reference& f, const Reference& g);

}  // namespace sumset::test
