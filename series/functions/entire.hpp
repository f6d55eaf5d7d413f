#pragma once

#include <vector>

#include "common/numbers/families.hpp"
#include "series/functions/constants.hpp"

// The functions whose differential equations would lose digits as recurrences, since they divide by the argument or
// subtract near equals. They are applied by their Taylor coefficients at the constant term.
namespace sumset::detail {

constexpr bool is_entire(Elementary function) { return function >= Elementary::sinc && function < Elementary::power; }

/// Throws InputError if it is too great for a Bessel function.
int checked_order(const Rational& order);

/// These throw MathError if there is no such number. An exact ring has them only at zero.
Element member_at(Elementary function, const Element& at, int index);
template <Floating S>
S member_at(Elementary function, const S& at, int index) {
  const S value = scalar::family_member(function, at, index);
  if (!is_finite(value)) throw_no_expansion(function, element_of(at));
  return value;
}

std::vector<Complex> faddeeva_coefficients(const Complex& z, size_t count);
std::vector<Element> faddeeva_coefficients(const Element& z, size_t count);
template <class Real>
std::vector<Real> faddeeva_coefficients(const Real& /*x*/, size_t /*count*/) {
  throw MathError("faddeeva has complex values, so it needs a ring over C");
}

/// The first `count` Taylor coefficients, of which there is at least one. Only a Bessel function has an order.
template <class T>
std::vector<T> taylor_coefficients(Elementary function, int order, const T& at, size_t count) {
  if (function == Elementary::faddeeva) return faddeeva_coefficients(at, count);
  std::vector<T> all;
  const int last = static_cast<int>(count) - 1;
  if (function == Elementary::besselj || function == Elementary::besseli) {
    // Twice the derivative is the difference of the two neighbouring orders, or for I their sum.
    std::vector<T> row;
    for (int m = order - last; m <= order + last; ++m) row.push_back(member_at(function, at, m));
    for (int k = 0; all.push_back(row[last - k]), k != last; row.erase(row.end() - 2, row.end())) {
      poll_stop();
      const T divisor = like(at, 2 * ++k);
      for (size_t m = 0; m + 2 < row.size(); ++m)
        row[m] = (function == Elementary::besselj ? row[m] - row[m + 2] : row[m] + row[m + 2]) / divisor;
    }
    return all;
  }
  const int shift = function == Elementary::sinc_sqrt;
  T factor = like(at, 1);
  for (int k = 0; k <= last; ++k) {
    poll_stop();
    if (k != 0 && function == Elementary::sinc) factor = factor / like(at, k);
    if (k != 0 && function != Elementary::sinc) factor = factor / like(at, -2 * k) / like(at, 2 * (k + shift) - 1);
    all.push_back(factor * member_at(function, at, k + shift));
  }
  return all;
}

}  // namespace sumset::detail
