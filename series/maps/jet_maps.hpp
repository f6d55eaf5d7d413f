#pragma once

#include "common/execution/execution.hpp"
#include "series/jets/operations.hpp"

// Maps of jets whose entries are doubles or complex numbers. Those of other rings go by way of polynomials.
namespace sumset::detail {

template <class Entry>
using JetComponents = std::span<const JetTerms<Entry>* const>;

template <Native Entry>
struct JetMaps {
  using Terms = JetTerms<Entry>;

  /// Up to the degree `top`. `outer` lies in `outer_tables`, which has a variable for each component of `inner`. The
  /// results are none of the operands.
  static void compose(const JetTables& outer_tables, JetComponents<Entry> outer, const JetTables& tables,
                      JetComponents<Entry> inner, size_t top, const Execution& execution, Terms* const* results);

  /// The inverse of a map without its constant terms.
  static std::vector<Terms> invert(const JetTables& tables, JetComponents<Entry> map, const Execution& execution);
};

}  // namespace sumset::detail
