#include "api/jet_access.hpp"
#include "common/base/binary_power.hpp"
#include "common/base/limits.hpp"
#include "common/base/messages.hpp"
#include "common/numbers/limbs.hpp"
#include "series/functions/entire.hpp"
#include "series/jets/conversions.hpp"
#include "series/jets/estimates.hpp"

namespace sumset {
using namespace detail;
namespace {

size_t checked_degree(i64 degree) {
  if (degree < 0) throw InputError(fmt::format("the degree {} is negative", degree));
  return static_cast<size_t>(degree);
}

template <class C>
JetEntry<C> entry_of_product(const Jet<C>& f, std::initializer_list<size_t> variables) {
  return coefficient_of_product(JetAccess::tables(f.space()), JetAccess::terms(f), variables);
}

}  // namespace

template <Coefficient C>
Jet<C> Jet<C>::number(const C& value) {
  if constexpr (std::is_same_v<C, Modular>) {
    JetAccess::refuse("a jet of residues needs a space");
  } else if constexpr (Floating<C>) {
    // Generic code starts a search for the least from infinity.
    return JetAccess::wrap(JetAccess::numbers<C>(), [&] { return JetArithmetic<C>::constant(value); });
  } else {
    return JetAccess::numbers<C>().constant(value);
  }
}

// Reading and setting terms.

template <Coefficient C>
C Jet<C>::constant() const {
  return JetAccess::value(space_, JetAccess::terms(*this).entries[0]);
}

template <Coefficient C>
bool Jet<C>::is_constant() const {
  return guarded(
      [&] { return degrees_of(JetAccess::tables(space_).subspace(terms_.mask), JetAccess::terms(*this)).empty(); });
}

template <Coefficient C>
bool Jet<C>::is_finite() const {
  const auto& entries = JetAccess::terms(*this).entries;
  if constexpr (Floating<C>) {
    return guarded([&] {
      return std::all_of(entries.data(), entries.data() + entries.size(),
                         [](const C& c) { return detail::is_finite(c); });
    });
  }
  return true;
}

template <Coefficient C>
C Jet<C>::coefficient(const std::vector<i64>& exponents) const {
  const auto& entries = JetAccess::terms(*this).entries;
  return guarded([&] {
    // A plain number has the terms of a constant, in however many variables.
    const bool is_first =
        JetAccess::is_number(*this) && std::count(exponents.begin(), exponents.end(), 0) == std::ssize(exponents);
    const u32 index = JetAccess::is_number(*this) ? !is_first
                                                  : JetAccess::tables(space_)
                                                        .subspace(terms_.mask)
                                                        .find(checked_exponents(Access::context(ring()), exponents));
    return JetAccess::value(space_, index < entries.size() ? entries[index] : JetEntry<C>());
  });
}

template <Coefficient C>
void Jet<C>::set_coefficient(const std::vector<i64>& exponents, const C& value) {
  const JetTables& tables = JetAccess::tables(space_);
  guarded([&] {
    const auto monomial = checked_exponents(Access::context(ring()), exponents);
    if (tables.whole.find(monomial) == Basis::kDropped) throw InputError("the jet's truncation drops that monomial");
    JetEntry<C> entry = JetAccess::entry(space_, value);
    if (tables.subspace(terms_.mask).find(monomial) >= JetAccess::terms(*this).entries.size()) {
      const auto room = gather_jet<JetEntry<C>>(tables, [&](auto visit) { visit(monomial, JetEntry<C>()); });
      JetArithmetic<JetEntry<C>>(tables).add_to(terms_, room, false);
    }
    terms_.entries[tables.subspace(terms_.mask).find(monomial)] = std::move(entry);
  });
}

template <Coefficient C>
std::vector<C> Jet<C>::coefficients() const {
  return guarded([&] {
    const JetTables& tables = JetAccess::tables(space_);
    const auto& entries = JetAccess::terms(*this).entries;
    const u32* const places = terms_.mask == tables.full_mask() || terms_.greatest == 0
                                  ? nullptr
                                  : tables.embedding(terms_.mask, tables.full_mask()).data();
    std::vector<C> all(space_.dimension(), JetAccess::value(space_, JetEntry<C>()));
    for (size_t k = 0; k < entries.size(); ++k)
      all[places != nullptr ? places[k] : k] = JetAccess::value(space_, entries[k]);
    return all;
  });
}

template <Coefficient C>
std::vector<Term<C>> Jet<C>::terms() const {
  return guarded([&] {
    std::vector<Term<C>> all;
    for_each_term(JetAccess::tables(space_), JetAccess::terms(*this),
                  [&](std::span<const u64> exponents, const auto& entry) {
                    all.push_back({JetAccess::value(space_, entry), {exponents.begin(), exponents.end()}});
                  });
    return all;
  });
}

template <Coefficient C>
Polynomial<C> Jet<C>::polynomial() const {
  return guarded(
      [&] { return polynomial_of(ring(), polynomial_of_jet(JetAccess::tables(space_), JetAccess::terms(*this))); });
}

template <Coefficient C>
Jet<C> Jet<C>::homogeneous_part(i64 degree) const {
  return JetAccess::compute(
      space_, [&](const auto& jets) { return jets.parts(JetAccess::terms(*this), checked_degree(degree), degree); });
}

template <Coefficient C>
Jet<C> Jet<C>::truncate(i64 degree) const {
  return JetAccess::compute(
      space_, [&](const auto& jets) { return jets.parts(JetAccess::terms(*this), 0, checked_degree(degree)); });
}

template <Coefficient C>
std::vector<C> Jet<C>::gradient() const {
  return guarded([&] {
    std::vector<C> row(ring().variables().size());
    for (size_t v = 0; v < row.size(); ++v) row[v] = JetAccess::value(space_, entry_of_product(*this, {v}));
    return row;
  });
}

template <Coefficient C>
std::vector<std::vector<C>> Jet<C>::hessian() const {
  return guarded([&] {
    const size_t n = ring().variables().size();
    std::vector<std::vector<C>> rows(n, std::vector<C>(n));
    for (size_t v = 0; v < n; ++v) {
      for (size_t w = 0; w < n; ++w)
        rows[v][w] = JetAccess::value(space_, times_count(entry_of_product(*this, {v, w}), v == w ? 2 : 1));
    }
    return rows;
  });
}

template <Coefficient C>
bool Jet<C>::operator==(const Jet& g) const {
  if (space_ != g.space_ && !JetAccess::is_number(*this) && !JetAccess::is_number(g)) return false;
  return guarded([&] {
    const JetArithmetic<JetEntry<C>> jets(JetAccess::tables(JetAccess::common_space(space_, g.space_)));
    return jets.equal(JetAccess::terms(*this), JetAccess::terms(g));
  });
}

// Sizes.

template <Coefficient C>
double Jet<C>::norm(double p) const {
  return guarded([&] { return norm_of(order_norms(p), p); });
}

template <Coefficient C>
std::vector<double> Jet<C>::order_norms(double p) const {
  return guarded([&] { return norms_by_degree(JetAccess::tables(space_), JetAccess::terms(*this), p); });
}

template <Coefficient C>
Range Jet<C>::bound(const std::vector<Range>& box) const {
  return guarded([&] {
    const std::vector<Range> unit(ring().variables().size(), {-1, 1});
    const bool is_given = !box.empty() && !JetAccess::is_number(*this);
    if (is_given) require_coordinates(Access::context(ring()), box.size());
    return enclose_values(JetAccess::tables(space_), JetAccess::terms(*this), is_given ? box : unit);
  });
}

template <Coefficient C>
double Jet<C>::truncation_error(double radius) const {
  return guarded([&] { return extrapolate_norms(order_norms(1), radius); });
}

template <Coefficient C>
double Jet<C>::truncation_error(double radius, const Variable& variable) const {
  return guarded([&] {
    return extrapolate_norms(
        norms_by_exponent(JetAccess::tables(space_), JetAccess::terms(*this), variable.index_in(ring()), radius),
        radius);
  });
}

// Arithmetic.

template <Coefficient C>
Jet<C>& Jet<C>::add(const Jet& g, bool subtract) {
  const JetSpace<C>& space = JetAccess::common_space(space_, g.space_);
  JetAccess::guarded_for<C>([&] {
    JetArithmetic<JetEntry<C>>(JetAccess::tables(space)).add_to(JetAccess::terms(*this), JetAccess::terms(g), subtract);
  });
  space_ = space;
  return *this;
}

template <Coefficient C>
Jet<C>& Jet<C>::add_constant(const C& c) {
  JetAccess::guarded_for<C>([&] {
    auto& first = JetAccess::terms(*this).entries[0];
    JetEntry<C> sum = first + JetAccess::entry(space_, c);
    reduce_entries(JetAccess::tables(space_).arithmetic, &sum, 1);
    first = std::move(sum);
  });
  return *this;
}

template <Coefficient C>
[[gnu::flatten]] Jet<C> Jet<C>::plus(const Jet& g, bool subtract) const {
  return JetAccess::compute(JetAccess::common_space(space_, g.space_), [&](const auto& jets) {
    return jets.sum(JetAccess::terms(*this), JetAccess::terms(g), subtract);
  });
}

template <Coefficient C>
[[gnu::flatten]] Jet<C> Jet<C>::times(const Jet& g) const {
  return JetAccess::compute(JetAccess::common_space(space_, g.space_), [&](const auto& jets) {
    return jets.product(JetAccess::terms(*this), JetAccess::terms(g));
  });
}

template <Coefficient C>
Jet<C> Jet<C>::raised(i64 exponent) const {
  if constexpr (std::is_same_v<C, Integer> || std::is_same_v<C, Rational>) {
    const Rational& base = JetAccess::terms(*this).entries[0];
    if (base != 0) {
      const double bits = std::max(log2_magnitude(base.numerator()), log2_magnitude(base.denominator()));
      require_number_fits(bits * static_cast<double>(exponent), 0);
    }
  }
  return exponent == 2 ? times(*this) : binary_power(*this, exponent, std::multiplies());
}

template <Coefficient C>
Jet<C> Jet<C>::conjugated() const {
  Jet f = *this;
  if constexpr (std::is_same_v<C, Complex>) {
    auto& entries = JetAccess::terms(f).entries;
    for (size_t k = 0; k < entries.size(); ++k) entries[k] = std::conj(entries[k]);
  }
  return f;
}

template <Coefficient C>
Jet<C> Jet<C>::over(const Jet& g) const {
  return JetAccess::compute(JetAccess::common_space(space_, g.space_), [&](const auto& jets) {
    return jets.quotient(JetAccess::terms(*this), JetAccess::terms(g));
  });
}

template <Coefficient C>
[[gnu::flatten]] Jet<C> Jet<C>::shifted(const C& c, bool negate) const {
  return JetAccess::compute(space_, [&](const auto& jets) {
    return jets.shifted(JetAccess::terms(*this), JetAccess::entry(space_, c), negate);
  });
}

template <Coefficient C>
[[gnu::flatten]] Jet<C> Jet<C>::scaled(const C& c) const {
  return JetAccess::compute(
      space_, [&](const auto& jets) { return jets.scaled(JetAccess::terms(*this), JetAccess::entry(space_, c)); });
}

template <Coefficient C>
Jet<C> Jet<C>::divided(const C& c) const {
  return JetAccess::compute(
      space_, [&](const auto& jets) { return jets.divided(JetAccess::terms(*this), JetAccess::entry(space_, c)); });
}

template <Coefficient C>
Jet<C> Jet<C>::under(const C& c) const {
  return JetAccess::compute(space_, [&](const auto& jets) {
    return jets.quotient(jets.constant(JetAccess::entry(space_, c)), JetAccess::terms(*this));
  });
}

// A plain number has no further terms that a truncation might have hidden, so a function needs only a value there.
template <Coefficient C>
Jet<C> Jet<C>::apply(Elementary function, int order) const {
  return JetAccess::compute(space_, [&](const auto& jets) {
    if (is_entire(function)) return jets.apply_entire(function, order, JetAccess::terms(*this));
    if constexpr (Floating<C>) {
      if (JetAccess::is_number(*this)) return jets.constant(value_of(function, constant()));
    }
    return jets.apply(function, JetAccess::terms(*this));
  });
}

template <Coefficient C>
Jet<C> Jet<C>::power(const Rational& exponent) const {
  if (JetAccess::is_number(*this) && exponent.sign() > 0 && *this == 0) return *this;
  return JetAccess::compute(space_, [&](const auto& jets) { return jets.power(JetAccess::terms(*this), exponent); });
}

template <Coefficient C>
Jet<C> Jet<C>::real_power(double exponent) const {
  if (JetAccess::is_number(*this)) return power(Rational::from_double(exponent));
  return JetAccess::compute(space_,
                            [&](const auto& jets) { return jets.real_power(JetAccess::terms(*this), exponent); });
}

template <Coefficient C>
std::pair<Jet<C>, Jet<C>> Jet<C>::sine_and_cosine() const {
  Jet cosine = constant_like(1);
  Jet sine =
      JetAccess::compute(space_, [&](const auto& jets) { return jets.sine(JetAccess::terms(*this), cosine.terms_); });
  return {std::move(sine), std::move(cosine)};
}

template <Coefficient C>
Jet<C> Jet<C>::by_coefficients(const std::vector<C>& coefficients) const {
  return JetAccess::compute(space_, [&](const auto& jets) {
    std::vector<JetEntry<C>> entries;
    entries.reserve(coefficients.size());
    for (const C& c : coefficients) entries.push_back(JetAccess::entry(space_, c));
    return jets.taylor(JetAccess::terms(*this), entries);
  });
}

template <Coefficient C>
Jet<C> Jet<C>::calculus(const Variable& variable, bool up) const {
  if (JetAccess::is_number(*this) && !up) return constant_like(0);
  const size_t index = variable.index_in(ring());
  return JetAccess::compute(space_, [&](const auto& jets) {
    return up ? jets.integral(JetAccess::terms(*this), index) : jets.derivative(JetAccess::terms(*this), index);
  });
}

#define SUMSET_INSTANTIATE(C) template class Jet<C>;
SUMSET_FOR_EACH_COEFFICIENT(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset
