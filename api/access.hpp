#pragma once

#include <sumset/error.hpp>
#include <sumset/polynomial.hpp>

#include "common/base/guard.hpp"
#include "common/base/instantiate.hpp"
#include "common/terms/terms.hpp"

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
  static const Terms& terms(const Polynomial<C>& f) {
    return *f.terms_;
  }
  template <class C>
  static std::shared_ptr<const Terms> shared_terms(const Polynomial<C>& f) {
    return f.terms_;
  }
  static const Syntax& syntax(const Text& text) { return *text.syntax_; }

  /// Throws MathError if a result over Z has turned out to be a fraction.
  template <class C>
  static Polynomial<C> wrap(const Ring<C>& ring, std::shared_ptr<const Terms> terms) {
    if (std::is_same_v<C, Integer> && terms->denominator != 1) throw_not_whole();
    return {ring, std::move(terms)};
  }
  template <class C>
  static Polynomial<C> wrap(const Ring<C>& ring, Terms terms) {
    return wrap(ring, std::make_shared<const Terms>(std::move(terms)));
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
std::vector<const Terms*> terms_of_all(const std::vector<Polynomial<C>>& polynomials) {
  std::vector<const Terms*> all;
  for (const Polynomial<C>& f : polynomials) {
    require_same_ring(Access::context(polynomials[0]), Access::context(f));
    all.push_back(&Access::terms(f));
  }
  return all;
}

/// Checks that a point has one for each variable.
void require_coordinates(const PolynomialRing& ring, size_t count);

/// Checks that there is one exponent for each variable, and none negative.
std::span<const u64> checked_exponents(const PolynomialRing& ring, const std::vector<i64>& exponents);

Number to_number(const PolynomialRing& ring, const Rational& value);
Number to_number(const PolynomialRing& ring, const Integer& value);
Number to_number(const PolynomialRing& ring, const Modular& value);
Number to_number(const PolynomialRing& ring, double value);

template <class C>
C from_number(const PolynomialRing& ring, const Number& value) {
  if constexpr (std::is_same_v<C, double>) {
    return value.real;
  } else if constexpr (std::is_same_v<C, Rational>) {
    return value.exact;
  } else if constexpr (std::is_same_v<C, Modular>) {
    return {value.exact.numerator(), Modulus{ring.arithmetic.residues().modulus()}};
  } else {
    return value.exact.numerator();
  }
}

}  // namespace sumset::detail
