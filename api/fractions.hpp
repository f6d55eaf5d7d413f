#pragma once

#include <sumset/rational_function.hpp>

#include "algebra/fractions/fraction.hpp"
#include "algebra/gcd/gcd.hpp"
#include "api/access.hpp"

namespace sumset::detail {

/// Calls `body(call)` in a ring that has gcds.
template <class Body>
auto in_gcd_domain(const char* what, const PolynomialRing& ring, const Options& options, Body body) {
  return calling(ring, options, [&](const Call& call) {
    require_gcd_domain(ring, what);
    call.execution.record(Method::none, [] { return Plan(); });
    return body(call);
  });
}

/// Calls `body(fractions)` for a ring that has gcds.
template <class Body>
auto with_fractions(const PolynomialRing& ring, const Options& options, Body body) {
  return calling(ring, options, [&](const Call& call) {
    require_gcd_domain(ring, "a rational function");
    return body(Fractions(call));
  });
}

/// Null for each variable that stays.
std::vector<const Fraction*> values_by_variable(const PolynomialRing& ring,
                                                ListRef<std::pair<Variable, FractionRef>> values);

/// A number as fractions have them: over Z it is rational.
inline AnyNumber to_scalar(const PolynomialRing& ring, Number value) {
  return ring.arithmetic.grows() ? AnyNumber(std::move(value.exact)) : to_any_number(ring, value);
}

inline SharedFraction hand_out(Fraction&& f) { return std::make_shared<const Fraction>(std::move(f)); }

}  // namespace sumset::detail
