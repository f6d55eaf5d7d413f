#pragma once

#include <array>

#include "io/text/stored.hpp"

// The binary format that docs/formats.md specifies.
namespace sumset::detail {

namespace binary {

static_assert(std::endian::native == std::endian::little, "words are copied to and from files as they are");

constexpr std::string_view kMagic{"\x89SUMSET\n", 8};
constexpr u64 kNewestVersion = 4;
enum class Record : u64 {
  ring = 1,
  terms = 2,
  end_of_polynomial = 3,
  end_of_file = 4,
  shifted_terms = 5,
  end_of_denominator = 6,
  end_of_factor = 7
};

/// A domain is stored as its place in this list, so the list may only grow at its end.
inline constexpr std::array kDomains{Domain::integer, Domain::rational, Domain::real,
                                     Domain::modular, Domain::complex,  Domain::quad};
constexpr size_t kDomainsOfVersion1 = 4;

u64 record_checksum(std::string_view bytes);

void append_head(Buffer<char>& out, const PolynomialRing& ring);
/// The terms from `begin` up to `end`, as records that depend on no others.
void append_records(Buffer<char>& out, const Value& f, size_t begin, size_t end);
/// One of the end marks, with the number of terms or polynomials before it.
void append_end(Buffer<char>& out, Record kind, std::initializer_list<u64> payload);
inline void append_end(Buffer<char>& out, Record kind, u64 count) {
  append_end(out, kind, std::initializer_list<u64>{count});
}

}  // namespace binary

/// Also true of a file that is cut inside its first word.
bool is_binary(std::string_view content);
/// Trusts nothing in the content. Throws InputError, which names the origin.
Stored read_binary(std::string_view content, const std::string& origin);

}  // namespace sumset::detail
