#pragma once

#include <sumset/error.hpp>
#include <sumset/polynomial.hpp>

#include "common/base/guard.hpp"
#include "common/base/instantiate.hpp"

#include "common/polynomials/laurent.hpp"
#include "common/polynomials/term_list.hpp"

namespace sumset::detail {

/// The way between the public values and what they wrap.
struct Access {
  template <class C>
  static const PolynomialRing& context(const Ring<C>& ring) {
    return *ring.context_;
  }
  template <class C>
  static const PolynomialRing& context(const Polynomial<C>& f) {
    return *f.ring_.context_;
  }
  template <class C>
  static std::shared_ptr<const PolynomialRing> shared_context(const Ring<C>& ring) {
    return ring.context_;
  }
  template <class C>
  static const Value& terms(const Polynomial<C>& f) {
    return *f.terms_;
  }
  template <class C>
  static std::shared_ptr<const Value> shared_terms(const Polynomial<C>& f) {
    return f.terms_;
  }
  template <class C>
  static const Fraction& fraction(const RationalFunction<C>& f) {
    return *f.value_;
  }
  template <class C>
  static RationalFunction<C> wrap(const Ring<C>& ring, std::shared_ptr<const Fraction> value) {
    return {ring, std::move(value)};
  }
  static const Syntax& syntax(const Text& text) { return *text.syntax_; }

  /// Throws MathError if a result over Z has turned out to be a fraction.
  template <class C>
  static Polynomial<C> wrap(const Ring<C>& ring, std::shared_ptr<const Value> terms) {
    check(context(ring), *terms);
    return {ring, std::move(terms)};
  }
  template <class C>
  static Polynomial<C> wrap(const Ring<C>& ring, Value terms) {
    return {ring, share(context(ring), std::move(terms))};
  }
  /// No shared value is const itself, so its last owner may change it.
  static std::shared_ptr<const Value> share(const PolynomialRing& ring, Value terms) {
    if (terms.is_shifted()) reduce_shift(ring, terms);
    check(ring, terms);
    return std::make_shared<Value>(std::move(terms));
  }

  static void check(const PolynomialRing& ring, const Value& terms) {
    SUMSET_ASSERT(is_canonical(ring, terms));
    if (!ring.arithmetic.has_denominators && terms.denominator() != 1) throw_not_whole();
  }

  [[noreturn]] static void throw_not_whole();
};

/// The polynomial that `compute` gives the terms of.
template <class C, class Compute>
Polynomial<C> wrap_result(const Ring<C>& ring, Compute compute) {
  return guarded([&] { return Access::wrap(ring, compute(Access::context(ring))); });
}

template <class C, class Compute>
Polynomial<C> wrap_result(const Ring<C>& ring, const std::stop_token& stop, Compute compute) {
  const StopScope scope(stop);
  return wrap_result(ring, compute);
}

void require_same_ring(const PolynomialRing& a, const PolynomialRing& b);

/// Checks that they share a ring.
template <class C>
std::vector<const Value*> terms_of_all(const std::vector<Polynomial<C>>& polynomials) {
  std::vector<const Value*> all;
  for (const Polynomial<C>& f : polynomials) {
    require_same_ring(Access::context(polynomials[0]), Access::context(f));
    all.push_back(&Access::terms(f));
  }
  return all;
}

/// Checks that there is a row, and that each is as long as there are rows.
template <class Entry>
void require_square(const std::vector<std::vector<Entry>>& rows) {
  if (rows.empty()) throw InputError("a matrix needs at least one row");
  for (size_t r = 0; r < rows.size(); ++r) {
    if (rows[r].size() == rows.size()) continue;
    throw InputError("the matrix is not square: it has " + std::to_string(rows.size()) + " rows, but row " +
                     std::to_string(r + 1) + " has " + std::to_string(rows[r].size()) + " entries");
  }
}

/// Checks that a point has one for each variable.
void require_coordinates(const PolynomialRing& ring, size_t count);

/// Checks that an inner map has a component for each variable of the outer one, and the same modulus.
void require_composable(const PolynomialRing& outer, size_t components, const PolynomialRing& inner);
/// Checks that a map has no more components than variables.
void require_invertible(const PolynomialRing& ring, size_t components);

/// Checks that there is one exponent for each variable, and outside a Laurent ring none negative.
std::span<const u64> checked_exponents(const PolynomialRing& ring, const std::vector<i64>& exponents);

Number to_number(const PolynomialRing& ring, const Rational& value);
Number to_number(const PolynomialRing& ring, const Integer& value);
Number to_number(const PolynomialRing& ring, const Modular& value);
template <Floating S>
Number to_number(const PolynomialRing& /*ring*/, const S& value) {
  if (!is_finite(value)) throw InputError("a coefficient must be finite, but is infinite or not a number (inf or nan)");
  return number_of(value);
}

template <class C>
std::vector<Number> to_point(const PolynomialRing& ring, const std::vector<C>& coordinates) {
  require_coordinates(ring, coordinates.size());
  std::vector<Number> point;
  point.reserve(coordinates.size());
  for (const C& x : coordinates) point.push_back(to_number(ring, x));
  return point;
}

/// How a public type of coefficients maps to a ring. Each type has its own specialisation, and none stands in for
/// others.
template <class C>
struct CoefficientType;

template <>
struct CoefficientType<Integer> {
  static constexpr Domain kDomain = Domain::integer;
  static Integer from(const Arithmetic& /*arithmetic*/, const Number& value) {
    if (value.exact.denominator() != 1) Access::throw_not_whole();
    return value.exact.numerator();
  }
};

template <>
struct CoefficientType<Rational> {
  static constexpr Domain kDomain = Domain::rational;
  static Rational from(const Arithmetic& /*arithmetic*/, const Number& value) { return value.exact; }
};

template <>
struct CoefficientType<Modular> {
  static constexpr Domain kDomain = Domain::modular;
  static Modular from(const Arithmetic& arithmetic, const Number& value) {
    return {value.exact.numerator(), Modulus{arithmetic.characteristic()}};
  }
};

template <Floating S>
struct CoefficientType<S> {
  static constexpr Domain kDomain = std::is_same_v<S, double> ? Domain::real
                                    : std::is_same_v<S, Quad> ? Domain::quad
                                                              : Domain::complex;
  static S from(const Arithmetic& /*arithmetic*/, const Number& value) { return scalar_of<S>(value); }
};

template <class C>
C from_number(const PolynomialRing& ring, const Number& value) {
  return CoefficientType<C>::from(ring.arithmetic, value);
}

}  // namespace sumset::detail
