#pragma once

#include "series/jets/entries.hpp"
#include "series/jets/inner_product.hpp"
#include "series/jets/subspace.hpp"

namespace sumset::detail {

/// An array of lanes that begins on a cache line, so that no vector straddles two.
template <class T, size_t kInline>
class AlignedArray {
 public:
  T* renew(size_t size) {
    unsigned char* const bytes = bytes_.renew(size * sizeof(T) + kLine);
    return reinterpret_cast<T*>(bytes + -reinterpret_cast<std::uintptr_t>(bytes) % kLine);
  }

 private:
  static constexpr size_t kLine = 64;
  SmallArray<unsigned char, kInline + kLine> bytes_;
};

/// The parts of a jet that are not zero. Looking costs no more than the zeros that it finds.
template <class Entry>
Degrees degrees_of(const Subspace& subspace, const JetTerms<Entry>& f) {
  const Entry* const entries = f.entries.data();
  size_t last = f.entries.size() - 1;
  while (last != 0 && entries[last] == Entry()) --last;
  if (last == 0) return {};
  size_t first = 1;
  while (entries[first] == Entry()) ++first;
  Degrees degrees{1, f.greatest};
  while (subspace.start(degrees.least + 1) <= first) ++degrees.least;
  while (subspace.start(degrees.greatest) > last) --degrees.greatest;
  return degrees;
}

/// A jet as a factor of inner products. Its greatest degree may grow between them.
template <class Entry>
struct Factor {
  /// Adds `factor` times some parts of x y, without their constant terms, to the same parts of `out`. The two must
  /// `reach` those, and may be the same. Residues are left unreduced.
  static void add_inner(const Subspace& subspace, Degrees parts, Factor& x, Factor& y, const Entry& factor, Entry* out);

  const Entry* entries = nullptr;
  Degrees degrees;

 private:
  using Spread = Lanes<std::conditional_t<Native<Entry>, Entry, double>, 4>;
  /// The entries of each monomial's orbit, side by side.
  const Spread* spread(const Subspace& subspace, const Symmetry& symmetry, size_t degree);
  static void add_by_orbits(const Subspace& subspace, Degrees parts, Factor& x, Factor& y, const Entry& factor,
                            Entry* out);

  Spread* spread_ = nullptr;
  size_t spread_end_ = 0;  // among the orbits
  AlignedArray<Spread, 4096> room_;
};

}  // namespace sumset::detail
