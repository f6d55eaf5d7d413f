#include <cmath>
#include <deque>
#include <sumset/jet.hpp>

#include "api/access.hpp"
#include "common/base/binary_power.hpp"
#include "common/base/isa.hpp"
#include "common/polynomials/term_list.hpp"
#include "series/functions/elementary.hpp"
#include "series/jets/inner_product.hpp"

namespace sumset {
using namespace detail;

namespace {

// A jet's values are doubles, or Rationals for all exact rings. These few functions are all that differs.
template <class Entry>
Entry value_of(const Number& number) {
  if constexpr (std::is_same_v<Entry, double>) {
    return number.real;
  } else {
    return number.exact;
  }
}

Number number_of(const Rational& value) { return {value}; }
Number number_of(double value) {
  if (!std::isfinite(value)) throw_double_overflow();
  return {{}, value};
}

void reduce(const Arithmetic& /*arithmetic*/, std::span<double> /*values*/) {}
void reduce(const Arithmetic& arithmetic, std::span<Rational> values) {
  if (!arithmetic.residues) return;
  for (Rational& value : values) value = arithmetic.from(std::move(value)).exact;
}

/// Sets `out[k]` to `operation(k)` for a range of k.
template <class Entry, class Operation>
void assign(const Arithmetic& arithmetic, Entry* out, size_t begin, size_t end, Operation operation) {
  const auto loop = [=] {
    for (size_t k = begin; k < end; ++k) out[k] = operation(k);
  };
  if constexpr (std::is_same_v<Entry, double>) {
    vectorised(loop);
  } else {
    loop();
  }
  reduce(arithmetic, {out + begin, end - begin});
}

/// An exception must leave the jet as it was, and only exact values can throw.
template <class Entry, class Operation>
void update(const Arithmetic& arithmetic, std::vector<Entry>& values, Operation operation) {
  if constexpr (std::is_same_v<Entry, double>) {
    guarded([&] { assign(arithmetic, values.data(), 0, values.size(), operation); });
  } else {
    guarded([&] {
      std::vector<Entry> fresh(values.size());
      assign(arithmetic, fresh.data(), 0, fresh.size(), operation);
      values.swap(fresh);
    });
  }
}

template <class Entry>
void run_on_jets(const JetTables& tables, const Recipe& recipe, std::vector<const Entry*> registers, Entry* result) {
  const Basis& basis = tables.basis;
  const Arithmetic& arithmetic = tables.arithmetic;
  std::vector<Entry> others((recipe.registers - recipe.arguments - 1) * basis.size());
  const auto own = [&](size_t r) {
    return r == recipe.arguments ? result : &others[(r - recipe.arguments - 1) * basis.size()];
  };
  while (registers.size() < recipe.registers) registers.push_back(own(registers.size()));
  std::vector<InnerProduct<Entry>> products;
  for (const Recipe::Step& step : recipe.steps) {
    for (const Recipe::Inner& inner : step.inner) products.emplace_back(tables, registers[inner.x], registers[inner.y]);
  }
  result[0] = value_of<Entry>(recipe.constant);
  for (size_t n = 1; n <= basis.top_degree(); ++n) {
    auto product = products.begin();
    for (const Recipe::Step& step : recipe.steps) {
      Entry* const target = own(step.target);
      const auto scale = value_of<Entry>(degree_factor(arithmetic, n, step.power));
      for (const Recipe::Inner& inner : step.inner) (product++)->add(n, scale * value_of<Entry>(inner.factor), target);
      for (const Recipe::Linear& linear : step.linear) {
        assign(arithmetic, target, basis.start(n), basis.start(n + 1),
               [target, source = registers[linear.source], factor = scale * value_of<Entry>(linear.factor)](size_t k) {
                 return target[k] + factor * source[k];
               });
      }
    }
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
    ExponentReader exponents(context, Access::terms(f));
    for (size_t i = 0; i < f.size(); ++i) {
      const u32 index = shared_->tables.basis.find(exponents(i));
      if (index != Basis::kDropped)
        result.values_[index] = value_of<typename Jet<C>::Entry>(coefficient_at(context, Access::terms(f), i));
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
  if constexpr (std::is_same_v<C, double>) {
    return index == Basis::kDropped ? 0 : values()[index];
  } else {
    return from_number<C>(context, index == Basis::kDropped ? Number() : number_of(values()[index]));
  }
}

template <Coefficient C>
bool Jet<C>::is_constant() const {
  return guarded(
      [&] { return std::all_of(values().begin() + 1, values_.end(), [](const Entry& value) { return value == 0; }); });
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
    Entry sum = values()[0] + value_of<Entry>(to_number(context, c));
    reduce(context.arithmetic, {&sum, 1});
    values_[0] = std::move(sum);
  });
  return *this;
}

template <Coefficient C>
Jet<C>& Jet<C>::operator*=(const C& c) {
  const PolynomialRing& context = Access::context(ring());
  update(context.arithmetic, values_,
         [a = values().data(), factor = value_of<Entry>(to_number(context, c))](size_t k) { return a[k] * factor; });
  return *this;
}

template <Coefficient C>
Jet<C>& Jet<C>::operator/=(const C& c) {
  const PolynomialRing& context = Access::context(ring());
  const Number divisor = to_number(context, c);
  guarded([&] { (void)context.arithmetic.divide(Number(), divisor); });  // throws if there is no dividing by it
  update(context.arithmetic, values_,
         [a = values().data(), by = value_of<Entry>(divisor)](size_t k) { return a[k] / by; });
  return *this;
}

template <Coefficient C>
Jet<C> Jet<C>::times(const Jet& g) const {
  const JetTables& tables = space_.shared_->tables;
  const Entry* const a = values_.data();
  const Entry* const b = values_of(g).data();
  Jet result(space_);
  Entry* const out = result.values_.data();
  guarded([&] {
    out[0] = a[0] * b[0];
    assign(tables.arithmetic, out, 1, values_.size(),
           [a, b, a0 = a[0], b0 = b[0]](size_t k) { return a0 * b[k] + b0 * a[k]; });
    InnerProduct<Entry> product(tables, a, b);
    for (size_t n = 2; n <= tables.basis.top_degree(); ++n) product.add(n, 1, out);
    reduce(tables.arithmetic, std::span(result.values_));
  });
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
  guarded([&] {
    for (size_t low = 0; low < values().size(); ++low) {
      const u32 high = tables.basis.times(low, variable);
      if (high == Basis::kDropped || values_[up ? low : high] == 0) continue;
      const Number exponent = tables.arithmetic.from(tables.basis.exponents(high)[variable]);
      const Number value = number_of(values_[up ? low : high]);
      result.values_[up ? high : low] =
          value_of<Entry>(up ? tables.arithmetic.divide(value, exponent) : tables.arithmetic.multiply(value, exponent));
    }
  });
  return result;
}

#define SUMSET_INSTANTIATE(C) \
  template class JetSpace<C>; \
  template class Jet<C>;
SUMSET_FOR_EACH_COEFFICIENT(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset
