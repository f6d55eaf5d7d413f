#pragma once

#include <sumset/streaming.hpp>

// What the cluster library needs to put one file or polynomial together from several ranks. It is exported, but not
// installed.
namespace sumset::detail {

/// Writes a share's terms as the continuation of a polynomial, and returns their number.
SUMSET_API std::uint64_t write_fragment(std::ostream& out, PolynomialRef f, PolynomialRef g, Share share, bool binary,
                                        const Truncation& truncation, const Options& options);

/// The sum of one or more polynomials. If each ends above the next, as the shares of a product do, nothing is merged.
SUMSET_API SharedValue join_parts(PolynomialList parts);

/// What comes before and after the fragments of a file with one polynomial.
SUMSET_API std::pair<std::string, std::string> fragment_frame(const PolynomialRing& ring, bool binary,
                                                              std::uint64_t terms);

}  // namespace sumset::detail
