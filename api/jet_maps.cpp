#include "series/maps/jet_maps.hpp"

#include <sumset/jet_maps.hpp>

#include "api/jet_access.hpp"
#include "series/jets/conversions.hpp"
#include "series/maps/compose.hpp"

namespace sumset {
using namespace detail;
namespace {

/// The terms of each jet of a map.
template <class Terms>
struct TermPointers : SmallArray<Terms*, 128> {
  template <class Jets>
  explicit TermPointers(Jets& map) {
    std::transform(map.begin(), map.end(), this->renew(map.size()), [](auto& f) { return &JetAccess::terms(f); });
  }
  [[nodiscard]] std::span<Terms* const> all() const { return {this->data(), this->size()}; }
};

/// These may have fractions over Z, as the jets may.
template <class C>
std::vector<Value> values_of_jets(const JetSpace<C>& space, const std::vector<Jet<C>>& map) {
  std::vector<Value> all;
  all.reserve(map.size());
  for (const Jet<C>& f : map) all.push_back(polynomial_of_jet(JetAccess::tables(space), JetAccess::terms(f)));
  return all;
}

template <class C>
std::vector<Jet<C>> jets_of_values(const JetSpace<C>& space, const std::vector<Value>& map) {
  std::vector<Jet<C>> all;
  all.reserve(map.size());
  for (const Value& f : map)
    all.push_back(JetAccess::wrap(space, [&] { return jet_of_polynomial<JetEntry<C>>(JetAccess::tables(space), f); }));
  return all;
}

template <class C>
std::vector<Jet<C>> invert_at_origin(const JetSpace<C>& space, const std::vector<Jet<C>>& map,
                                     const Execution& execution) {
  const JetTables& tables = JetAccess::tables(space);
  if constexpr (Native<C>) {
    std::vector<Jet<C>> inverse;
    inverse.reserve(map.size());
    for (JetTerms<C>& f : JetMaps<C>::invert(tables, TermPointers<const JetTerms<C>>(map).all(), execution))
      inverse.push_back(JetAccess::wrap(space, [&] { return std::move(f); }));
    return inverse;
  } else {
    std::vector<Jet<C>> centred = map;
    for (Jet<C>& f : centred) f -= f.truncate(0);
    const std::vector<Value> values = values_of_jets(space, centred);
    return jets_of_values(space, invert_terms({tables.cutoff.ring(), tables.cutoff, execution}, pointers_to(values)));
  }
}

/// Whether a map has a component for each variable of a space but its parameters, of which there are some.
template <class C>
bool lacks_parameters(const JetSpace<C>& space, const std::vector<Jet<C>>& map) {
  return !space.parameters().empty() && map.size() + space.parameters().size() == space.ring().variables().size();
}

/// Such a map, with `carried(name)` in the place of each parameter.
template <class C, class Carried>
std::vector<Jet<C>> with_parameters(const JetSpace<C>& space, const std::vector<Jet<C>>& map, Carried carried) {
  std::vector<Jet<C>> whole;
  auto next = map.begin();
  for (const std::string& name : space.ring().variables())
    whole.push_back(std::ranges::binary_search(space.parameters(), whole.size()) ? carried(name) : *next++);
  return whole;
}

/// The slope, if the jet is a multiple of that variable plus a number.
template <class C>
std::optional<JetEntry<C>> slope_in(const Jet<C>& g, size_t variable) {
  const JetTerms<JetEntry<C>>& terms = JetAccess::terms(g);
  if (terms.greatest == 0) return JetEntry<C>();
  const JetEntry<C> slope = coefficient_of_product(JetAccess::tables(g.space()), terms, {variable});
  const auto zeros = std::count(terms.entries.data() + 1, terms.entries.data() + terms.entries.size(), JetEntry<C>());
  return zeros + 1 + (slope != JetEntry<C>()) == std::ssize(terms.entries) ? std::optional(slope) : std::nullopt;
}

template <Floating C>
double magnitude(const C& c) {
  using std::abs;
  return static_cast<double>(abs(c));
}

/// An inverse is multiplied out around zero, but is of use only near the map's constant terms. There its terms cancel.
/// This throws MathError if they outgrow the linear ones, whose rounding no method avoids, by half of all digits.
template <Floating C>
void require_stable_shift(const std::vector<Jet<C>>& inverse, const std::vector<Jet<C>>& map) {
  constexpr double kMostGrowth = std::is_same_v<C, Quad> ? 0x1p56 : 0x1p26;
  double linear = 0;
  double whole = 0;
  for (const Jet<C>& g : inverse) {
    for (const Term<C>& term : g.terms()) {
      double size = magnitude(term.coefficient);
      i64 degree = 0;
      for (size_t v = 0; v < term.exponents.size(); ++v) {
        if (term.exponents[v] == 0) continue;
        size *= v < map.size() ? std::pow(2 * magnitude(map[v].constant()), term.exponents[v]) : 0;
        degree += term.exponents[v];
      }
      whole += size;
      linear += degree == 1 ? size : 0;
    }
  }
  if (whole <= kMostGrowth * linear) return;
  throw MathError(
      "multiplied out around zero, the inverse would lose over half of its digits; subtract the constant terms from "
      "the map, and from the points at which you evaluate the inverse");
}

/// A bound on how fast the linear part of a field makes a coordinate grow, decay or turn, whatever the units are. It is
/// the spectral radius of the magnitudes of that part, by the power method.
template <Floating C>
double rate_of(const std::vector<Jet<C>>& field) {
  constexpr int kRounds = 32;
  const auto rows = jacobian(field);
  std::vector<double> direction(rows.size(), 1);
  double rate = 1;
  for (int round = 0; round < kRounds && rate != 0; ++round) {
    std::vector<double> next(rows.size());
    for (size_t i = 0; i < rows.size(); ++i) {
      for (size_t j = 0; j < rows.size(); ++j) next[i] += magnitude(rows[i][j]) * direction[j];
    }
    const double greatest = *std::max_element(next.begin(), next.end());
    rate *= std::pow(greatest, 1.0 / kRounds);
    for (size_t i = 0; i < rows.size(); ++i) direction[i] = next[i] / greatest;
  }
  return rate;
}

/// The series of exp(-r) cancels as its terms grow to exp(r). This is the number of equal steps that keep r small for
/// every monomial of f's flow.
template <Floating C>
size_t lie_steps(const std::vector<Jet<C>>& field, const Jet<C>& f, i64 order) {
  constexpr double kMostPerStep = 4;
  constexpr double kMostSteps = 10'000;
  std::vector<double> norms(order + 1);
  for (const Jet<C>& component : field) {
    const std::vector<double> own = component.order_norms();
    std::transform(own.begin(), own.end(), norms.begin(), norms.begin(),
                   [](double a, double b) { return std::max(a, b); });
  }
  double rate = rate_of(field);
  bool is_linear = true;
  for (size_t n = 2; n < norms.size(); ++n) {
    // Constant terms carry the flow to where those of degree n act as linear ones.
    const auto degree = static_cast<double>(n);
    rate += std::pow(norms[0], 1 - 1 / degree) * std::pow(norms[n], 1 / degree);
    is_linear = is_linear && norms[n] == 0;
  }
  std::vector<double> reached = f.order_norms();
  while (reached.size() > 1 && reached.back() == 0) reached.pop_back();
  const double steps = rate * static_cast<double>(is_linear ? reached.size() - 1 : order) / kMostPerStep;
  if (!(steps < kMostSteps)) throw MathError("the field is too strong for a Lie series; take several shorter steps");
  return static_cast<size_t>(steps) + 1;
}

/// The Lie series over the time 1 / `steps`.
template <class C>
Jet<C> lie_series(const JetSpace<C>& space, const std::vector<Jet<C>>& field, const Jet<C>& f, size_t steps) {
  // An exact sum ends within this many terms, or never. One of floats that takes longer has cancelled beyond repair.
  const size_t most = Floating<C> ? 200 + space.order() : std::min<size_t>(space.dimension(), 64 * (space.order() + 1));
  constexpr double kMostCancelled = 1e6;
  Jet<C> sum = f;
  Jet<C> term = f;
  double largest = 0;
  for (size_t k = 1; k <= most; ++k) {
    poll_stop();
    Jet<C> next = space.constant(0);
    for (size_t v = 0; v < field.size(); ++v) next += field[v] * derivative(term, v);
    term = next == 0 ? next : next / (k * steps);
    next = sum + term;
    if constexpr (Floating<C>) largest = std::max(largest, term.norm());
    if (next == sum) {
      if (largest == 0 || largest <= kMostCancelled * sum.norm()) return next;
      break;
    }
    sum = std::move(next);
  }
  throw MathError(Floating<C> ? "the Lie series does not converge well; take several shorter steps"
                              : "the Lie series does not end; over R it may converge");
}

}  // namespace

template <Coefficient C>
std::vector<Polynomial<C>> polynomials(const std::vector<Jet<C>>& map) {
  return guarded([&] {
    std::vector<Polynomial<C>> all;
    if (map.empty()) return all;
    const JetSpace<C>& space = JetAccess::common_space(map);
    for (Value& f : values_of_jets(space, map)) all.push_back(polynomial_of(space.ring(), std::move(f)));
    return all;
  });
}

template <Coefficient C>
C evaluate(const Jet<C>& f, const std::vector<std::type_identity_t<C>>& point) {
  if (JetAccess::is_number(f)) return f.constant();
  require_coordinates(Access::context(f.ring()), point.size());
  return guarded([&] {
    SmallArray<JetEntry<C>, 256> entries;
    std::transform(point.begin(), point.end(), entries.renew(point.size()),
                   [&](const C& x) { return JetAccess::entry(f.space(), x); });
    return JetAccess::value(
        f.space(), JetArithmetic<JetEntry<C>>(JetAccess::tables(f.space())).value(JetAccess::terms(f), entries.data()));
  });
}

template <Coefficient C>
std::vector<std::vector<C>> jacobian(const std::vector<Jet<C>>& map) {
  return guarded([&] {
    std::vector<std::vector<C>> rows;
    if (map.empty()) return rows;
    const size_t n = JetAccess::common_space(map).ring().variables().size();
    for (const Jet<C>& f : map) rows.emplace_back(f.gradient()).resize(n);
    return rows;
  });
}

template <Coefficient C>
std::vector<Jet<C>> compose(const std::vector<Jet<C>>& outer, const std::vector<Jet<C>>& inner,
                            const Options& options) {
  if (outer.empty()) return {};
  return executing_on_host(options, [&](const Execution& execution) {
    const JetSpace<C>& outer_space = JetAccess::common_space(outer);
    const JetSpace<C>& space = inner.empty() ? outer_space : JetAccess::common_space(inner);
    if (lacks_parameters(outer_space, inner)) {
      const JetSpace<C>& home = JetAccess::shared(space).is_numbers ? outer_space : space;
      return compose(outer,
                     with_parameters(outer_space, inner, [&](const std::string& name) { return home.variable(name); }),
                     options);
    }
    const JetTables& outer_tables = JetAccess::tables(outer_space);
    const JetTables& tables = JetAccess::tables(space);
    if (std::all_of(outer.begin(), outer.end(), JetAccess::is_number<C>)) return outer;
    require_composable(outer_tables.cutoff.ring(), inner.size(), tables.cutoff.ring());
    if constexpr (Native<C>) {
      std::vector<Jet<C>> results(outer.size(), JetAccess::wrap(space, [] { return JetArithmetic<C>::constant(0); }));
      JetMaps<C>::compose(outer_tables, TermPointers<const JetTerms<C>>(outer).all(), tables,
                          TermPointers<const JetTerms<C>>(inner).all(), tables.whole.top_degree(), execution,
                          TermPointers<JetTerms<C>>(results).data());
      return results;
    } else {
      const std::vector<Value> above = values_of_jets(outer_space, outer);
      const std::vector<Value> below = values_of_jets(space, inner);
      return jets_of_values(space, compose_terms({tables.cutoff.ring(), tables.cutoff, execution},
                                                 outer_tables.cutoff.ring(), pointers_to(above), pointers_to(below)));
    }
  });
}

template <Coefficient C>
Jet<C> substitute(const Jet<C>& f, const std::vector<std::pair<Variable, std::type_identity_t<Jet<C>>>>& values,
                  const Options& options) {
  if (JetAccess::is_number(f)) return f;
  return executing_on_host(options, [&](const Execution& /*in force*/) {
    const JetArithmetic<JetEntry<C>> jets(JetAccess::tables(f.space()));
    Jet<C> moved = f;
    std::vector<Jet<C>> inner;
    std::vector<bool> is_named(f.ring().variables().size());
    for (const auto& [variable, value] : values) {
      const size_t v = variable.index_in(f.ring());
      if (is_named[v]) throw InputError("the variable '" + f.ring().variables()[v] + "' has two values");
      is_named[v] = true;
      (void)JetAccess::common_space(f.space(), value.space());
      if (const auto slope = slope_in(value, v)) {
        jets.substitute_affine(JetAccess::terms(moved), v, *slope, JetAccess::terms(value).entries[0]);
        continue;
      }
      if (inner.empty()) inner = f.space().variables();
      inner[v] = value;
    }
    return inner.empty() ? moved : compose(moved, inner, options);
  });
}

template <Coefficient C>
std::vector<Jet<C>> invert(const std::vector<Jet<C>>& map, const Options& options) {
  if (map.empty()) return {};
  return executing_on_host(options, [&](const Execution& execution) {
    const JetSpace<C>& space = JetAccess::common_space(map);
    if (lacks_parameters(space, map) && space.parameters()[0] < map.size()) {
      const std::vector<Jet<C>> whole =
          invert(with_parameters(space, map, [&](const std::string& name) { return space.variable(name); }), options);
      std::vector<Jet<C>> some;
      for (const size_t v : space.coordinates()) some.push_back(whole[v]);
      return some;
    }
    require_invertible(Access::context(space.ring()), map.size());
    std::vector<Jet<C>> inverse = invert_at_origin(space, map, execution);
    if (std::all_of(map.begin(), map.end(),
                    [](const Jet<C>& f) { return JetAccess::terms(f).entries[0] == JetEntry<C>(); }))
      return inverse;
    if constexpr (Floating<C>) require_stable_shift(inverse, map);
    std::vector<Jet<C>> centred = space.variables();
    for (size_t c = 0; c < map.size(); ++c) centred[c] -= map[c].truncate(0);
    return compose(inverse, centred, options);
  });
}

template <Coefficient C>
Jet<C> lie_exponential(const std::vector<Jet<C>>& field, const Jet<C>& f, const Options& options) {
  if (field.empty()) return f;
  return executing_on_host(options, [&](const Execution& /*in force*/) {
    const JetSpace<C>& space = JetAccess::common_space(JetAccess::common_space(field), f.space());
    if (lacks_parameters(space, field) && space.parameters()[0] < field.size())
      return lie_exponential(with_parameters(space, field, [&](const std::string&) { return space.constant(0); }), f,
                             options);
    if (field.size() > space.ring().variables().size())
      require_coordinates(Access::context(space.ring()), field.size());
    size_t steps = 1;
    if constexpr (Floating<C>) {
      std::vector<Jet<C>> in_space = field;
      for (Jet<C>& component : in_space) component += space.constant(0);
      steps = lie_steps(in_space, f, space.order());
    }
    Jet<C> flow = f;
    for (size_t step = 0; step < steps; ++step) flow = lie_series(space, field, flow, steps);
    return flow;
  });
}

#define SUMSET_INSTANTIATE(C)                                                                                   \
  template std::vector<Polynomial<C>> polynomials(const std::vector<Jet<C>>&);                                  \
  template C evaluate(const Jet<C>&, const std::vector<C>&);                                                    \
  template std::vector<std::vector<C>> jacobian(const std::vector<Jet<C>>&);                                    \
  template std::vector<Jet<C>> compose(const std::vector<Jet<C>>&, const std::vector<Jet<C>>&, const Options&); \
  template Jet<C> substitute(const Jet<C>&, const std::vector<std::pair<Variable, Jet<C>>>&, const Options&);   \
  template std::vector<Jet<C>> invert(const std::vector<Jet<C>>&, const Options&);                              \
  template Jet<C> lie_exponential(const std::vector<Jet<C>>&, const Jet<C>&, const Options&);
SUMSET_FOR_EACH_COEFFICIENT(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset
