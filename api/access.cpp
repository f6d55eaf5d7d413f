#include "api/access.hpp"

namespace sumset::detail {
namespace {

Number in_ring(const PolynomialRing& ring, const Rational& value) { return ring.arithmetic.from(value); }
Number in_ring(const PolynomialRing& ring, const Integer& value) { return ring.arithmetic.from(value); }

Number in_ring(const PolynomialRing& ring, const Modular& value) {
  if (const auto modulus = value.modulus(); modulus && modulus->value != ring.arithmetic.characteristic())
    fail<InputError>("a residue modulo {} does not belong to {}", modulus->value, ring.describe());
  return ring.arithmetic.from(value.value());
}

template <Floating S>
Number in_ring([[maybe_unused]] const PolynomialRing& ring, const S& value) {
  SUMSET_ASSERT(ring.arithmetic.domain == kDomainOf<S>);
  if (!is_finite(value)) throw InputError("a coefficient must be finite, but is infinite or not a number (inf or nan)");
  return number_of(value);
}

}  // namespace

void check_result(const PolynomialRing& ring, const Value& terms) {
  SUMSET_ASSERT(is_canonical(ring, terms));
  if (!ring.arithmetic.has_denominators && terms.denominator() != 1) throw_not_whole();
}

SharedValue hand_out(const PolynomialRing& ring, Value&& terms) {
  if (terms.is_shifted()) reduce_shift(ring, terms);
  check_result(ring, terms);
  return std::make_shared<Value>(std::move(terms));
}

std::vector<SharedValue> hand_out_all(const PolynomialRing& ring, std::vector<Value> all) {
  std::vector<SharedValue> shared;
  shared.reserve(all.size());
  for (Value& terms : all) shared.push_back(hand_out(ring, std::move(terms)));
  return shared;
}

void throw_not_whole() {
  fail<MathError>("not divisible over the integers: the result has a denominator, so {}", advice::kRationals.cpp);
}

void throw_different_rings(const PolynomialRing& a, const PolynomialRing& b) {
  fail<InputError>("the operands lie in different rings, {} and {}; {}", a.describe(), b.describe(),
                   advice::kConvert.cpp);
}

std::vector<const Value*> terms_of_all(const PolynomialRing& ring, PolynomialList polynomials) {
  std::vector<const Value*> all(polynomials.size());
  for (size_t k = 0; k < all.size(); ++k) {
    const PolynomialRef f = polynomials[k];
    require_same_ring(ring, f.ring);
    all[k] = &f.terms();
  }
  return all;
}

void require_composable(const PolynomialRing& outer, size_t components, const PolynomialRing& inner) {
  if (components != outer.size() || components == 0) {
    fail<InputError>("the inner map has {} components, but the outer one, in {}, has {} variables", components,
                     outer.describe(), outer.size());
  }
  if (outer.arithmetic.characteristic() != inner.arithmetic.characteristic())
    throw InputError("the two maps have different moduli");
  if (outer.arithmetic.domain != inner.arithmetic.domain) throw_different_rings(outer, inner);
}

void require_invertible(const PolynomialRing& ring, size_t components) {
  if (components > ring.size())
    fail<InputError>("a map of {} components in {} variables has no inverse", components, ring.size());
}

void require_coordinates(const PolynomialRing& ring, size_t count) {
  if (count != ring.size())
    fail<InputError>("a point has {} coordinates, but {} has {} variables", count, ring.describe(), ring.size());
}

std::span<const u64> checked_exponents(const PolynomialRing& ring, const std::vector<i64>& exponents) {
  if (exponents.size() != ring.size()) {
    fail<InputError>("a monomial has {} exponents, but {} has {} variables", exponents.size(), ring.describe(),
                     ring.size());
  }
  for (const i64 exponent : exponents) {
    if (exponent < 0 && !ring.laurent)
      fail<InputError>("the exponent {} is negative, which needs a Laurent ring", exponent);
  }
  return {reinterpret_cast<const u64*>(exponents.data()), exponents.size()};
}

Number to_number(const PolynomialRing& ring, const AnyNumber& value) {
  return std::visit([&](const auto& typed) { return in_ring(ring, typed); },
                    static_cast<const AnyNumber::variant&>(value));
}

std::vector<Number> to_point(const PolynomialRing& ring, ListRef<AnyNumber> coordinates) {
  require_coordinates(ring, coordinates.size());
  std::vector<Number> point;
  point.reserve(coordinates.size());
  while (point.size() < coordinates.size()) point.push_back(to_number(ring, coordinates[point.size()]));
  return point;
}

AnyNumber to_any_number(const PolynomialRing& ring, const Number& value) {
  switch (ring.arithmetic.domain) {
    case Domain::integer:
      if (value.exact.denominator() != 1) throw_not_whole();
      return value.exact.numerator();
    case Domain::rational: return value.exact;
    case Domain::modular: return Modular(value.exact.numerator(), Modulus{ring.arithmetic.characteristic()});
    case Domain::real: return scalar_of<double>(value);
    case Domain::complex: return scalar_of<Complex>(value);
    case Domain::quad: return scalar_of<Quad>(value);
  }
  throw InputError("the domain is unknown");
}

}  // namespace sumset::detail
