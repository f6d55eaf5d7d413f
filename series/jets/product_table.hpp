#pragma once

#include <array>

#include "gpu/kernels/batch_program.hpp"
#include "series/jets/basis.hpp"

namespace sumset::detail {

/// A monomial and its images under the first three powers of a symmetry. They need not differ.
using Orbit = std::array<u32, 4>;

/// A cycle of up to four variables that the truncation treats alike.
struct Symmetry {
  explicit Symmetry(const Basis& basis);

  [[nodiscard]] std::span<const Orbit> of_degree(size_t degree) const {
    return {orbits.data() + starts[degree], orbits.data() + starts[degree + 1]};
  }

  /// Zero if there are not even two such variables.
  size_t length = 0;
  /// By degree, and then by the number of divisors. So rows of one length follow each other, and the processor can
  /// foresee where each ends.
  Buffer<Orbit> orbits;
  /// Of each degree, among those.
  std::vector<size_t> starts;
};

/// For the monomials of one degree, the pairs of monomials other than 1 whose product they are.
///
/// With orbits, only the first monomial of each has a row. The pairs of the others are the images of its pairs, so one
/// vector instruction serves all four, and the table is a quarter of the size.
struct ProductTable {
  /// Monomials are given by their numbers times this. The processor can then find four doubles for each without a
  /// shift.
  static constexpr u32 kScale = gpu::MonomialPair::kScale;
  template <class T>
  static const T& at(const T* entries, u32 scaled) {
    return *reinterpret_cast<const T*>(reinterpret_cast<const char*>(entries) + size_t{scaled} * (sizeof(T) / kScale));
  }

  using Pair = gpu::MonomialPair;

  /// Throws ResourceError if it would not fit into memory.
  ProductTable(const Basis& basis, size_t product_degree, std::span<const Orbit> orbits);

  size_t degree;
  size_t rows = 0;
  /// With low < high, by row and then by the degree of `low`. Those of row r and degree d begin at
  /// `starts[r * (degree / 2) + d - 1]`.
  Buffer<Pair> pairs;
  Buffer<u32> starts;
  /// For each row of an even degree: the monomial whose square it is, or zero.
  Buffer<u32> roots;
};

}  // namespace sumset::detail
