#pragma once

#include <iosfwd>
#include <sumset/polynomial.hpp>

namespace sumset {

/// `Text` reads all of them, and recognises which it is given.
enum class FileFormat { text, dace, ptc, binary };

SUMSET_API std::string_view to_string(FileFormat format) noexcept;

/// Writes polynomials of one ring. The tables of DACE and PTC hold doubles, so other coefficients are rounded.
template <Coefficient C>
SUMSET_API void write(std::ostream& out, const std::vector<Polynomial<C>>& polynomials, FileFormat format,
                      const Options& options = {});

}  // namespace sumset
