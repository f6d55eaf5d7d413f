#include <numeric>
#include <ostream>
#include <sumset/operations.hpp>

#include "algebra/sum.hpp"
#include "api/access.hpp"
#include "io/text/print.hpp"

namespace sumset {
using namespace detail;

template <Coefficient C>
C TermView<C>::coefficient() const {
  const PolynomialRing& ring = Access::context(*owner_);
  return from_number<C>(ring, coefficient_at(ring, Access::terms(*owner_), index_));
}

template <Coefficient C>
i64 TermView<C>::exponent(size_t variable) const {
  const PolynomialRing& ring = Access::context(*owner_);
  variable = ring.index(variable);
  if (ring.order != Order::lex) return exponents()[variable];
  const Value& terms = Access::terms(*owner_);
  return static_cast<i64>(terms.layout.field(terms.key(index_), variable));
}

template <Coefficient C>
std::vector<i64> TermView<C>::exponents() const {
  return guarded([&] {
    ExponentReader reader(Access::context(*owner_), Access::terms(*owner_));
    const auto values = reader(index_);
    return std::vector<i64>(values.begin(), values.end());
  });
}

template <Coefficient C>
i64 TermView<C>::degree() const {
  const auto all = exponents();
  return std::accumulate(all.begin(), all.end(), i64{0});
}

template <Coefficient C>
size_t Polynomial<C>::size() const noexcept {
  return terms_->size();
}

template <Coefficient C>
i64 Polynomial<C>::degree() const {
  return is_zero() ? -1 : guarded([&] { return static_cast<i64>(total_degree(Access::context(ring_), *terms_)); });
}

template <Coefficient C>
i64 Polynomial<C>::degree(std::string_view variable) const {
  return degree(ring_.index(variable));
}

template <Coefficient C>
i64 Polynomial<C>::degree(size_t variable) const {
  const size_t index = ring_.index(variable);
  return degrees()[index];
}

template <Coefficient C>
std::vector<i64> Polynomial<C>::degrees() const {
  return guarded([&] {
    const std::vector<u64> all = partial_degrees(Access::context(ring_), *terms_);
    return is_zero() ? std::vector<i64>(all.size(), -1) : std::vector<i64>(all.begin(), all.end());
  });
}

template <Coefficient C>
C Polynomial<C>::coefficient(const std::vector<i64>& exponents) const {
  const PolynomialRing& ring = Access::context(ring_);
  return guarded(
      [&] { return from_number<C>(ring, find_coefficient(ring, *terms_, checked_exponents(ring, exponents))); });
}

template <Coefficient C>
TermView<C> Polynomial<C>::term(size_t index) const {
  if (index >= size()) {
    throw InputError("the polynomial has " + std::to_string(size()) + " terms, and none at index " +
                     std::to_string(index));
  }
  return {this, index};
}

template <Coefficient C>
std::string Polynomial<C>::to_string() const {
  return guarded([&] {
    std::string text;
    print_terms(Access::context(ring_), *terms_, [&](std::string_view piece) { return !text.append(piece).empty(); });
    return text;
  });
}

template <Coefficient C>
std::ostream& operator<<(std::ostream& out, const Polynomial<C>& f) {
  if (out.width() != 0) return out << f.to_string();
  guarded([&] {
    print_terms(Access::context(f), Access::terms(f), [&](std::string_view piece) { return !(out << piece).fail(); });
  });
  return out;
}

template <Coefficient C>
Polynomial<C> Polynomial<C>::operator-() const {
  return wrap_result(ring_, [&](const PolynomialRing& ring) { return negate_terms(ring, *terms_); });
}

template <Coefficient C>
Polynomial<C>& Polynomial<C>::operator+=(const Polynomial& g) {
  require_same_ring(Access::context(ring_), Access::context(g));
  return *this = wrap_result(ring_, [&](const PolynomialRing& ring) { return add_terms(ring, *terms_, *g.terms_); });
}

template <Coefficient C>
Polynomial<C>& Polynomial<C>::operator-=(const Polynomial& g) {
  require_same_ring(Access::context(ring_), Access::context(g));
  return *this =
             wrap_result(ring_, [&](const PolynomialRing& ring) { return subtract_terms(ring, *terms_, *g.terms_); });
}

template <Coefficient C>
Polynomial<C>& Polynomial<C>::operator*=(const Polynomial& g) {
  return *this = multiply(*this, g);
}

template <Coefficient C>
Polynomial<C>& Polynomial<C>::operator/=(const C& c) {
  return *this = wrap_result(
             ring_, [&](const PolynomialRing& ring) { return divide_terms(ring, *terms_, to_number(ring, c)); });
}

template <Coefficient C>
Polynomial<C>& Polynomial<C>::operator/=(const Polynomial& g) {
  const auto quotient = divide_exact(*this, g);
  if (!quotient) {
    throw MathError(std::string("not divisible: the division leaves a remainder") +
                    (std::floating_point<C> ? ", perhaps because doubles are rounded" : ""));
  }
  return *this = *quotient;
}

template <Coefficient C>
bool Polynomial<C>::operator==(const Polynomial& g) const {
  return ring_ == g.ring_ && (terms_ == g.terms_ || guarded([&] { return equal_terms(*terms_, *g.terms_); }));
}

#define SUMSET_INSTANTIATE(C)   \
  template class TermView<C>;   \
  template class Polynomial<C>; \
  template std::ostream& operator<<(std::ostream&, const Polynomial<C>&);
SUMSET_FOR_EACH_COEFFICIENT(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset
