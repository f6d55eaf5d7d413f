#include <cmath>
#include <deque>
#include <sumset/jet.hpp>

#include "api/access.hpp"
#include "common/base/binary_power.hpp"
#include "common/polynomials/term_list.hpp"
#include "series/functions/elementary.hpp"
#include "series/jets/operations.hpp"

namespace sumset {
using namespace detail;

namespace {

/// An exception must leave the jet as it was, and only exact values can throw.
template <class Entry, class Operation>
void update(const Arithmetic& arithmetic, std::vector<Entry>& values, Operation operation) {
  if constexpr (Floating<Entry>) {
    guarded([&] { assign_entries(arithmetic, values.data(), 0, values.size(), operation); });
  } else {
    guarded([&] {
      std::vector<Entry> fresh(values.size());
      assign_entries(arithmetic, fresh.data(), 0, fresh.size(), operation);
      values.swap(fresh);
    });
  }
}

}  // namespace

template <Coefficient C>
struct JetSpace<C>::Shared {
  Ring<C> ring;
  Truncation truncation;
  JetTables tables{Cutoff(Access::context(ring), truncation)};
};

template <Coefficient C>
JetSpace<C>::JetSpace(const Ring<C>& ring, const Truncation& truncation)
    : shared_(guarded([&] {
        return std::shared_ptr<const Shared>(new Shared{ring, truncation});
      })) {}

template <Coefficient C>
const Ring<C>& JetSpace<C>::ring() const noexcept {
  return shared_->ring;
}

template <Coefficient C>
const Truncation& JetSpace<C>::truncation() const noexcept {
  return shared_->truncation;
}

template <Coefficient C>
size_t JetSpace<C>::dimension() const noexcept {
  return shared_->tables.basis.size();
}

template <Coefficient C>
bool JetSpace<C>::operator==(const JetSpace& other) const noexcept {
  return shared_ == other.shared_ || (ring() == other.ring() && truncation() == other.truncation());
}

template <Coefficient C>
Jet<C> JetSpace<C>::constant(const C& value) const {
  Jet<C> result(*this);
  return result += value;
}

template <Coefficient C>
Jet<C> JetSpace<C>::jet(const Polynomial<C>& f) const {
  const PolynomialRing& context = Access::context(ring());
  require_same_ring(context, Access::context(f));
  Jet<C> result(*this);
  guarded([&] {
    refuse_negative_exponents(Access::terms(f), "a jet");
    ExponentReader exponents(context, Access::terms(f));
    for (size_t i = 0; i < f.size(); ++i) {
      const u32 index = shared_->tables.basis.find(exponents(i));
      if (index != Basis::kDropped)
        result.values_[index] = entry_of<typename Jet<C>::Entry>(coefficient_at(context, Access::terms(f), i));
    }
  });
  return result;
}

template <Coefficient C>
Jet<C>::Jet(const JetSpace<C>& space)
    : space_(space), values_(guarded([&] { return std::vector<Entry>(space.dimension()); })) {}

template <Coefficient C>
auto Jet<C>::values() const -> const std::vector<Entry>& {
  if (values_.empty()) throw InputError("this jet has been moved from");
  return values_;
}

template <Coefficient C>
auto Jet<C>::values_of(const Jet& g) const -> const std::vector<Entry>& {
  if (space_ != g.space_) throw InputError("the jets lie in different spaces; go through polynomial() to move one");
  (void)values();
  return g.values();
}

template <Coefficient C>
C Jet<C>::coefficient(const std::vector<i64>& exponents) const {
  const PolynomialRing& context = Access::context(ring());
  const u32 index = space_.shared_->tables.basis.find(checked_exponents(context, exponents));
  if constexpr (Floating<C>) {
    return index == Basis::kDropped ? C() : values()[index];
  } else {
    return from_number<C>(context, index == Basis::kDropped ? Number() : number_of(values()[index]));
  }
}

template <Coefficient C>
bool Jet<C>::is_constant() const {
  return guarded([&] {
    return std::all_of(values().begin() + 1, values_.end(), [](const Entry& value) { return value == Entry(); });
  });
}

template <Coefficient C>
Polynomial<C> Jet<C>::polynomial() const {
  return wrap_result(ring(), [&](const PolynomialRing& context) {
    TermList list(context);
    for (size_t k = 0; k < values().size(); ++k)
      list.add(space_.shared_->tables.basis.exponents(k), number_of(values_[k]));
    return list.finish();
  });
}

template <Coefficient C>
Jet<C>& Jet<C>::operator+=(const Jet& g) {
  update(space_.shared_->tables.arithmetic, values_,
         [a = values_.data(), b = values_of(g).data()](size_t k) { return a[k] + b[k]; });
  return *this;
}

template <Coefficient C>
Jet<C>& Jet<C>::operator-=(const Jet& g) {
  update(space_.shared_->tables.arithmetic, values_,
         [a = values_.data(), b = values_of(g).data()](size_t k) { return a[k] - b[k]; });
  return *this;
}

template <Coefficient C>
Jet<C>& Jet<C>::operator+=(const C& c) {
  const PolynomialRing& context = Access::context(ring());
  guarded([&] {
    Entry sum = values()[0] + entry_of<Entry>(to_number(context, c));
    reduce_entries(context.arithmetic, std::span(&sum, 1));
    values_[0] = std::move(sum);
  });
  return *this;
}

template <Coefficient C>
Jet<C>& Jet<C>::operator*=(const C& c) {
  const PolynomialRing& context = Access::context(ring());
  update(context.arithmetic, values_,
         [a = values().data(), factor = entry_of<Entry>(to_number(context, c))](size_t k) { return a[k] * factor; });
  return *this;
}

template <Coefficient C>
Jet<C>& Jet<C>::operator/=(const C& c) {
  const PolynomialRing& context = Access::context(ring());
  const Number divisor = to_number(context, c);
  guarded([&] { (void)context.arithmetic.divide(Number(), divisor); });  // throws if there is no dividing by it
  update(context.arithmetic, values_,
         [a = values().data(), by = entry_of<Entry>(divisor)](size_t k) { return a[k] / by; });
  return *this;
}

template <Coefficient C>
Jet<C> Jet<C>::times(const Jet& g) const {
  const JetTables& tables = space_.shared_->tables;
  const Entry* const a = values_.data();
  const Entry* const b = values_of(g).data();
  Jet result(space_);
  guarded([&] { multiply_jets(tables, a, b, result.values_.data()); });
  return result;
}

template <Coefficient C>
Jet<C> Jet<C>::raised(i64 exponent) const {
  return binary_power(*this, exponent, std::multiplies());
}

template <Coefficient C>
Jet<C> Jet<C>::over(const Jet& g) const {
  const JetTables& tables = space_.shared_->tables;
  const Entry* const divisor = values_of(g).data();
  Jet result(space_);
  guarded([&] {
    run_on_jets<Entry>(tables, quotient_recipe(tables.arithmetic, number_of(values_[0]), number_of(divisor[0])),
                       {values_.data(), divisor}, result.values_.data());
  });
  return result;
}

template <Coefficient C>
Jet<C> Jet<C>::apply(Elementary function, const Rational& exponent) const {
  const JetTables& tables = space_.shared_->tables;
  Jet result(space_);
  guarded([&] {
    run_on_jets<Entry>(tables, function_recipe(tables.arithmetic, function, number_of(values()[0]), exponent),
                       {values_.data()}, result.values_.data());
  });
  return result;
}

template <Coefficient C>
Jet<C> Jet<C>::calculus(size_t variable, bool up) const {
  const JetTables& tables = space_.shared_->tables;
  Jet result(space_);
  guarded([&] { shift_jet(tables, values().data(), variable, up, result.values_.data()); });
  return result;
}

#define SUMSET_INSTANTIATE(C) \
  template class JetSpace<C>; \
  template class Jet<C>;
SUMSET_FOR_EACH_COEFFICIENT(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset
