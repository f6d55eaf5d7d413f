#pragma once

#include <map>

#include "algebra/elimination/steps.hpp"

// With q_i for one over the factor P_i, a sum of fractions is a polynomial in the q_i and the ring's variables. Its
// monomials are ordered by the q first, so a remainder by relations has as few and as low poles as those allow (Heller
// and von Manteuffel, 2022). The coefficients lie in a field.
namespace sumset::detail {

/// The exponent of each q.
using Poles = std::vector<u64>;

/// By their sum, and then lexicographically.
struct HigherPoles {
  bool operator()(const Poles& a, const Poles& b) const;
};

/// The numerators over each power product, of which none is zero.
using PoleSum = std::map<Poles, Value, HigherPoles>;

/// Takes a numerator over some poles, times `g` from `first` on, away from a sum.
void subtract_multiple(const Steps& steps, PoleSum& sum, const Value& numerator, const Poles& poles,
                       PoleSum::const_iterator first, PoleSum::const_iterator last);

/// Divides each term by the relations, which are sums that vanish, until none goes into it. Those may depend on the
/// term's poles.
void reduce_poles(const Steps& steps, PoleSum& sum, FunctionRef<const std::vector<PoleSum>&(const Poles&)> relations);

/// Completes relations to a Gröbner basis, by Buchberger's algorithm.
std::vector<PoleSum> complete_relations(const Steps& steps, std::vector<PoleSum> given);

}  // namespace sumset::detail
