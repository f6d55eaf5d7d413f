#include <numeric>
#include <ostream>

#include "algebra/core/content.hpp"
#include "algebra/core/monomial_map.hpp"
#include "algebra/division/divide.hpp"
#include "algebra/sum/sum.hpp"
#include "api/access.hpp"
#include "io/text/print.hpp"

namespace sumset::detail {
namespace {

/// Null unless no other polynomial shares them.
Value* own_terms(const SharedValue& terms) noexcept {
  if (terms.use_count() != 1 || terms->is_shifted()) return nullptr;
  // Dropping a copy orders this thread after the one that dropped the last other, which reading the count does not.
  (void)SharedValue(terms);
  return const_cast<Value*>(terms.get());
}

void scale_shared(const PolynomialRing& ring, SharedValue& f, const Number& factor) {
  if (ring.arithmetic.exact && factor.is_one()) return;
  Value* const own = !factor.is_zero() && !f->empty() ? own_terms(f) : nullptr;
  if (own == nullptr) return (void)(f = hand_out(ring, scale_terms(ring, *f, factor)));
  const StopScope unstoppable(nullptr);
  ring.arithmetic.scale(*own, factor);
  SUMSET_ASSERT(is_canonical(ring, *own));
}

}  // namespace

size_t untyped::size(const Value& f) noexcept { return f.size(); }

bool untyped::is_constant(const Value& f) noexcept { return detail::is_constant(f); }

void untyped::require_term(const Value& f, size_t index) {
  if (index >= f.size()) fail<InputError>("the polynomial has {} terms, and none at index {}", f.size(), index);
}

AnyNumber untyped::coefficient(PolynomialRef f, size_t term) {
  return to_any_number(f.ring, coefficient_at(f.ring, f.terms(), term));
}

AnyNumber untyped::coefficient(PolynomialRef f, const std::vector<i64>& exponents) {
  return guarded(
      [&] { return to_any_number(f.ring, find_coefficient(f.ring, f.terms(), checked_exponents(f.ring, exponents))); });
}

AnyNumber untyped::leading_coefficient(PolynomialRef f) {
  return f.terms().empty() ? to_any_number(f.ring, {}) : coefficient(f, size_t{0});
}

i64 untyped::exponent(PolynomialRef f, size_t term, size_t variable) {
  const Value& terms = f.terms();
  return static_cast<i64>(VariableReader(f.ring.order, terms.layout, f.ring.index(variable))(terms.key(term)) -
                          shift_of(terms, variable));
}

std::vector<i64> untyped::exponents(PolynomialRef f, size_t term) {
  return guarded([&] {
    const Value& terms = f.terms();
    std::vector<i64> all(terms.layout.fields);
    const std::span values(reinterpret_cast<u64*>(all.data()), all.size());
    terms.layout.unpack(values.data(), terms.key(term));
    fields_to_exponents(f.ring.order, values);
    for (size_t v = 0; v < terms.shift.size(); ++v) values[v] -= terms.shift[v];
    return all;
  });
}

i64 untyped::degree_of_term(PolynomialRef f, size_t term) {
  const std::vector<i64> all = exponents(f, term);
  return std::accumulate(all.begin(), all.end(), i64{0});
}

i64 untyped::degree(PolynomialRef f, const Variable* variable) {
  const Value& terms = f.terms();
  const size_t index = variable != nullptr ? variable->index_in(f.ring) : 0;
  if (terms.empty()) return -1;
  return static_cast<i64>(guarded([&] {
    return variable != nullptr ? exponent_range(f.ring, terms, index).greatest - shift_of(terms, index)
                               : total_degree(f.ring, terms) - total_shift(terms);
  }));
}

i64 untyped::least_degree(PolynomialRef f, const Variable* variable) {
  const Value& terms = f.terms();
  const size_t index = variable != nullptr ? variable->index_in(f.ring) : 0;
  if (terms.empty()) return -1;
  return static_cast<i64>(guarded([&] {
    return variable != nullptr ? exponent_range(f.ring, terms, index).least - shift_of(terms, index)
                               : degree_range(f.ring, terms).least - total_shift(terms);
  }));
}

std::vector<i64> untyped::degrees(PolynomialRef f) {
  return guarded([&] {
    const Value& terms = f.terms();
    std::vector<u64> all = partial_degrees(f.ring, terms);
    for (size_t v = 0; v < terms.shift.size(); ++v) all[v] -= terms.shift[v];
    return terms.empty() ? std::vector<i64>(all.size(), -1) : std::vector<i64>(all.begin(), all.end());
  });
}

SharedValue untyped::leading_term(PolynomialRef f) {
  return f.terms().size() <= 1 ? f.shared : guarded([&] { return hand_out(f.ring, f.terms().slice(0, 1)); });
}

AnyNumber untyped::content(PolynomialRef f) {
  return guarded([&] { return to_any_number(f.ring, content_of(f.ring, f.terms())); });
}

SharedValue untyped::primitive_part(PolynomialRef f) {
  if (f.terms().empty()) return f.shared;
  return guarded([&] { return hand_out(f.ring, divide_terms(f.ring, f.terms(), content_of(f.ring, f.terms()))); });
}

std::vector<std::pair<i64, SharedValue>> untyped::coefficients(PolynomialRef f, const Variable& variable) {
  return guarded([&] {
    const size_t index = variable.index_in(f.ring);
    std::vector<std::pair<i64, SharedValue>> all;
    for (TermGroup& group : coefficients_in(f.ring, f.terms(), index)) {
      if (f.terms().is_shifted()) group.exponents[0] -= std::exchange(group.terms.shift[index], 0);
      all.emplace_back(static_cast<i64>(group.exponents[0]), hand_out(f.ring, std::move(group.terms)));
    }
    return all;
  });
}

std::string untyped::to_string(PolynomialRef f) {
  return guarded([&] {
    std::string text;
    print_terms(f.ring, f.terms(), [&](std::string_view piece) { return !text.append(piece).empty(); });
    return text;
  });
}

void untyped::print(std::ostream& out, PolynomialRef f) {
  if (out.width() != 0) return (void)(out << to_string(f));
  guarded([&] { print_terms(f.ring, f.terms(), [&](std::string_view piece) { return !(out << piece).fail(); }); });
}

bool untyped::are_equal(PolynomialRef f, PolynomialRef g) {
  return f.ring == g.ring && (f.shared == g.shared || guarded([&] { return equal_terms(f.terms(), g.terms()); }));
}

SharedValue untyped::negative(PolynomialRef f) {
  return executing(
      [&](const Execution& execution) { return hand_out(f.ring, negate_terms(f.ring, f.terms(), &execution)); });
}

void untyped::add_to(const PolynomialRing& ring, SharedValue& f, PolynomialRef g, bool subtract) {
  require_same_ring(ring, g.ring);
  if (g.terms().empty()) return;
  if (f->empty() && !subtract) return (void)(f = g.shared);
  executing([&](const Execution& execution) {
    if (Value* const own = own_terms(f); own != nullptr && add_terms_in_place(ring, *own, g.terms(), subtract))
      return check_result(ring, *own);
    f = hand_out(ring, (subtract ? subtract_terms : add_terms)(ring, *f, g.terms(), &execution));
  });
}

void untyped::multiply_by(const PolynomialRing& ring, SharedValue& f, PolynomialRef g) {
  require_same_ring(ring, g.ring);
  const Value& factor = g.terms();
  if (factor.size() == 1 && detail::is_constant(factor))
    return guarded([&] { scale_shared(ring, f, coefficient_at(ring, factor, 0)); });
  f = calling(ring, {}, [&](const Call& call) { return hand_out(ring, multiply_terms(call, *f, factor)); });
}

void untyped::multiply_by(const PolynomialRing& ring, SharedValue& f, const AnyNumber& factor) {
  guarded([&] { scale_shared(ring, f, to_number(ring, factor)); });
}

void untyped::divide_by(const PolynomialRing& ring, SharedValue& f, const AnyNumber& divisor) {
  guarded([&] {
    const Number number = to_number(ring, divisor);
    // Over Z the quotient may turn out not to be whole, and then the operand must still be there.
    const bool cannot_fail = ring.arithmetic.has_denominators || !ring.arithmetic.grows();
    if (Value* const own = cannot_fail && !f->empty() && !number.is_zero() ? own_terms(f) : nullptr) {
      const StopScope unstoppable(nullptr);
      return ring.arithmetic.divide(*own, number);
    }
    f = hand_out(ring, divide_terms(ring, *f, number));
  });
}

void untyped::divide_by(const PolynomialRing& ring, SharedValue& f, PolynomialRef g) {
  require_same_ring(ring, g.ring);
  executing(Options(), [&](const Execution& execution) {
    std::optional<Value> quotient = divide_terms_exactly(ring, *f, g.terms(), execution);
    if (!quotient) {
      fail<MathError>("not divisible: the division leaves a remainder{}",
                      ring.arithmetic.exact ? "" : ", perhaps because doubles are rounded");
    }
    f = hand_out(ring, *std::move(quotient));
  });
}

}  // namespace sumset::detail
