#pragma once

#include <array>

#include "common/polynomials/polynomial_ring.hpp"

// Exponents, read for one variable and many terms at a time. That runs on vectors, and unpacks no monomial.

namespace sumset::detail {

/// So many exponents stay in the first-level cache together with their terms.
constexpr size_t kColumnLength = 256;
using Column = std::array<u64, kColumnLength>;

/// Calls `body(begin, count)` for stretches of at most `kColumnLength` terms, from `first` on.
template <class Body>
void in_columns(size_t end, Body body, size_t first = 0) {
  for (size_t begin = first; begin < end; begin += kColumnLength) {
    if (begin != first) poll_stop();
    body(begin, std::min(kColumnLength, end - begin));
  }
}

/// Reads one variable's exponent. In every order that is a field, less some of those that follow it; see `Layout`.
class VariableReader {
 public:
  VariableReader(Order order, const Layout& layout, size_t variable);

  [[nodiscard]] bool is_a_field() const { return first_ == last_; }
  u64 operator()(const u64* key) const {
    u64 exponent = key[word_] >> shift_ & mask_;
    if (last_ == first_ + 1) return exponent - (key[last_word_] >> last_shift_ & mask_);
    for (size_t field = first_ + 1; field <= last_; ++field) exponent -= layout_.field(key, field);
    return exponent;
  }
  void read(u64* exponents, const u64* keys, size_t count) const;

 private:
  Layout layout_;
  size_t first_;
  size_t last_;
  // Where those two lie, since finding that takes a division.
  size_t word_;
  size_t last_word_;
  unsigned shift_;
  unsigned last_shift_;
  u64 mask_;
};

/// The least and greatest of some values, of which there is at least one. They are below 2^63.
FieldRange range_of(const u64* values, size_t count);

// Both ranges are zero for no terms.
FieldRange exponent_range(const PolynomialRing& ring, const Support& f, size_t variable);
FieldRange degree_range(const PolynomialRing& ring, const Support& f);

/// The greatest total degree; zero for no terms.
inline u64 total_degree(const PolynomialRing& ring, const Support& f) { return degree_range(ring, f).greatest; }
/// The greatest exponent of each variable.
std::vector<u64> partial_degrees(const PolynomialRing& ring, const Support& f);

}  // namespace sumset::detail
