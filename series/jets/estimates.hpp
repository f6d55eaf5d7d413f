#pragma once

#include "series/jets/operations.hpp"

// How large a jet is, in doubles. Residues have no size, and are refused with InputError.
namespace sumset::detail {

using Range = std::pair<double, double>;

/// The p-norm of magnitudes, without needless overflow. Throws InputError unless p is at least one.
double norm_of(std::span<const double> sizes, double p);

/// For each degree up to the top of the space.
template <class Entry>
std::vector<double> norms_by_degree(const JetTables& tables, const JetTerms<Entry>& f, double p);

/// For each exponent of a variable: the sum of the terms' magnitudes, where the other variables are at the radius.
template <class Entry>
std::vector<double> norms_by_exponent(const JetTables& tables, const JetTerms<Entry>& f, size_t variable,
                                      double radius);

/// Encloses the values on a box, rounding errors included. Throws MathError if a coefficient is not real.
template <class Entry>
Range enclose_values(const JetTables& tables, const JetTerms<Entry>& f, std::span<const Range> box);

/// The norm of the next degree, times the radius to that power, if the norms go on as a geometric sequence.
double extrapolate_norms(std::span<const double> norms, double radius);

}  // namespace sumset::detail
