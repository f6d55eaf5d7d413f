#pragma once

#include <numeric>

#include "common/polynomials/laurent.hpp"
#include "common/polynomials/term_list.hpp"
#include "series/jets/operations.hpp"

// Between jets and lists of terms.
namespace sumset::detail {

/// Calls `visit(exponents, entry)` for the terms that are not zero, by ascending degree.
template <class Entry, class Visit>
void for_each_term(const JetTables& tables, const JetTerms<Entry>& f, Visit visit) {
  const Subspace& subspace = tables.subspace(f.mask);
  std::vector<u64> exponents(tables.cutoff.ring().size());
  for (size_t k = 0; k < f.entries.size(); ++k) {
    poll_stop(k);
    if (f.entries[k] == Entry()) continue;
    subspace.read(k, exponents);
    visit(std::span<const u64>(exponents), f.entries[k]);
  }
}

/// The jet of the terms that the truncation keeps. `terms(visit)` calls `visit(exponents, entry)` for each, and is
/// called twice.
template <class Entry, class Terms>
JetTerms<Entry> gather_jet(const JetTables& tables, Terms terms) {
  u32 mask = 0;
  u64 greatest = 0;
  terms([&](std::span<const u64> exponents, const Entry& /*entry*/) {
    if (!tables.cutoff.keeps(exponents)) return;
    for (size_t v = 0; v < exponents.size(); ++v) mask |= exponents[v] != 0 ? tables.bit(v) : 0;
    greatest = std::max(greatest, std::accumulate(exponents.begin(), exponents.end(), u64{0}));
  });
  JetTerms<Entry> f = JetArithmetic<Entry>(tables).zeros(mask, greatest);
  terms([&, &subspace = tables.subspace(mask)](std::span<const u64> exponents, const Entry& entry) {
    if (const u32 index = subspace.find(exponents); index != Basis::kDropped) f.entries[index] = entry;
  });
  return f;
}

template <class Entry>
JetTerms<Entry> jet_of_polynomial(const JetTables& tables, const Value& f) {
  const PolynomialRing& ring = tables.cutoff.ring();
  refuse_negative_exponents(f, "a jet");
  return gather_jet<Entry>(tables, [&](auto visit) {
    ExponentReader exponents(ring, f);
    for (size_t i = 0; i < f.size(); ++i) visit(exponents(i), entry_of<Entry>(coefficient_at(ring, f, i)));
  });
}

/// A jet in another space, which has a variable of the same name for each that occurs in it.
template <class Entry>
JetTerms<Entry> moved_jet(const JetTables& from, const JetTerms<Entry>& f, const JetTables& to) {
  const PolynomialRing& ring = to.cutoff.ring();
  const std::vector<std::string>& names = from.cutoff.ring().variables;
  std::vector<std::optional<size_t>> places(names.size());
  std::vector<u64> renamed(ring.size());
  return gather_jet<Entry>(to, [&](auto visit) {
    for_each_term(from, f, [&](std::span<const u64> exponents, const Entry& entry) {
      for (size_t v = 0; v < names.size(); ++v) {
        if (!places[v] && exponents[v] != 0) places[v] = ring.index(names[v]);
        if (const auto place = places[v]) renamed[*place] = exponents[v];
      }
      visit(renamed, entry);
    });
  });
}

/// Throws ResourceError if an entry has overflowed.
template <class Entry>
Value polynomial_of_jet(const JetTables& tables, const JetTerms<Entry>& f) {
  TermList list(tables.cutoff.ring());
  for_each_term(tables, f,
                [&](std::span<const u64> exponents, const Entry& entry) { list.add(exponents, number_of(entry)); });
  return list.finish();
}

}  // namespace sumset::detail
