#include "algebra/compose/substitute.hpp"
#include "algebra/sum/sum.hpp"
#include "common/base/limits.hpp"
#include "dispatch/analysis/analysis.hpp"
#include "series/jets/conversions.hpp"
#include "series/maps/compose.hpp"
#include "series/maps/jet_maps.hpp"

namespace sumset::detail {
namespace {

constexpr double kMostPairs = 1 << 26;
// The tables cost about as much as one dense product. A map with fewer terms than this share of the basis is sparse.
constexpr double kLeastFill = 0.01;

/// Whether a map is dense enough for jets in so many variables, under the call's limit on the total degree.
bool suits_jets(const Call& call, Components map, size_t variables) {
  const WordFormat format = call.ring.arithmetic.format;
  if ((format != WordFormat::binary64 && format != WordFormat::complex) || !call.cutoff.is_total_degree() ||
      call.ring.size() == 0 || !call.execution.leaves_all_open())
    return false;
  const auto degree = static_cast<double>(call.cutoff.limit());
  const double pairs = simplex_points(degree, 2 * call.ring.size());
  const double monomials = simplex_points(degree, variables);
  double terms = 0;
  for (const Value* component : map) terms += static_cast<double>(component->size());
  return pairs <= kMostPairs && monomials * static_cast<double>(variables) <= kMostPairs &&
         fits_memory(8 * pairs, call.execution.memory()) && terms >= kLeastFill * monomials;
}

template <class Entry>
struct MapOfJets {
  MapOfJets(const JetTables& tables, Components map) {
    for (const Value* f : map) jets.push_back(jet_of_polynomial<Entry>(tables, *f));
    for (JetTerms<Entry>& f : jets) pointers.push_back(&f);
  }

  std::vector<JetTerms<Entry>> jets;
  std::vector<JetTerms<Entry>*> pointers;
};

template <class Entry>
std::vector<Value> polynomials_of(const JetTables& tables, const std::vector<JetTerms<Entry>>& jets) {
  std::vector<Value> all;
  all.reserve(jets.size());
  for (const JetTerms<Entry>& f : jets) all.push_back(polynomial_of_jet(tables, f));
  return all;
}

}  // namespace

std::optional<std::vector<Value>> compose_dense(const Call& call, const PolynomialRing& outer_ring, Components outer,
                                                Components inner) {
  if (!suits_jets(call, outer, outer_ring.size())) return std::nullopt;
  const PolynomialRing& ring = call.ring;
  // The outer map may have a higher degree than the jets, so it takes the inner one's constant terms as a polynomial.
  const Cutoff outer_cutoff(outer_ring, Truncation::degree(static_cast<i64>(call.cutoff.limit())));
  std::vector<Value> moved(inner.size());
  std::vector<const Value*> shift(inner.size());
  std::vector<Value> expanded;
  for (size_t v = 0; v < inner.size(); ++v) {
    if (const Number constant = constant_term(ring, *inner[v]); !constant.is_zero()) {
      shift[v] =
          &(moved[v] = add_terms(outer_ring, variable_terms(outer_ring, v), constant_terms(outer_ring, constant)));
    }
  }
  if (std::any_of(shift.begin(), shift.end(), [](const Value* value) { return value != nullptr; })) {
    for (const Value* f : outer)
      expanded.push_back(substitute_terms({outer_ring, outer_cutoff, call.execution}, *f, shift));
  }
  const auto compose = [&]<class Entry>(Entry /*type*/) {
    const JetTables outer_tables(outer_cutoff);
    const JetTables tables(call.cutoff);
    MapOfJets<Entry> above(outer_tables, expanded.empty() ? outer : Components(pointers_to(expanded)));
    MapOfJets<Entry> below(tables, inner);
    for (JetTerms<Entry>& f : below.jets) f.entries[0] = 0;
    std::vector<JetTerms<Entry>> results(outer.size());
    std::vector<JetTerms<Entry>*> places;
    places.reserve(results.size());
    for (JetTerms<Entry>& f : results) places.push_back(&f);
    JetMaps<Entry>::compose(outer_tables, above.pointers, tables, below.pointers, call.cutoff.limit(), call.execution,
                            places.data());
    return polynomials_of(tables, results);
  };
  return ring.arithmetic.is_complex() ? compose(Complex()) : compose(0.0);
}

std::optional<std::vector<Value>> invert_dense(const Call& call, Components map) {
  if (call.cutoff.limit() == 0 || !suits_jets(call, map, call.ring.size())) return std::nullopt;
  const auto invert = [&]<class Entry>(Entry /*type*/) {
    const JetTables tables(call.cutoff);
    return polynomials_of(tables,
                          JetMaps<Entry>::invert(tables, MapOfJets<Entry>(tables, map).pointers, call.execution));
  };
  return call.ring.arithmetic.is_complex() ? invert(Complex()) : invert(0.0);
}

}  // namespace sumset::detail
