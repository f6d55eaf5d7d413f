#pragma once

#include "series/jets/factor.hpp"

// `Factor::add_inner` for the entries whose own arithmetic is slow. The factors are first put into a form in which a
// term product is a few instructions, and each sum is rounded or cancelled once.
namespace sumset::detail {

/// Returns the least common denominator of the entries. Unless that is 1, `whole` becomes the jet times it.
Integer clear_denominators(const JetTerms<Rational>& f, JetTerms<Rational>& whole);

void add_unpacked_inner(const Subspace& subspace, Degrees parts, const Factor<Quad>& x, const Factor<Quad>& y,
                        const Quad& factor, Quad* out);
void add_unpacked_inner(const Subspace& subspace, Degrees parts, const Factor<Rational>& x, const Factor<Rational>& y,
                        const Rational& factor, Rational* out);

}  // namespace sumset::detail
