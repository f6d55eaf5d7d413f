#pragma once

#include <sumset/sumset.hpp>

// The command line learns its kind of coefficients only from its input.
namespace sumset::cli {

using AnyRing = Ring<detail::AnyNumber>;
using AnyPolynomial = Polynomial<detail::AnyNumber>;
using AnyFraction = RationalFunction<detail::AnyNumber>;
using Polynomials = std::vector<AnyPolynomial>;

inline bool rounds(Domain domain) {
  return domain == Domain::real || domain == Domain::complex || domain == Domain::quad;
}

}  // namespace sumset::cli
