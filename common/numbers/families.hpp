#pragma once

#include <cmath>
#include <complex>
#include <sumset/quad.hpp>

// The numbers from which the Taylor coefficients of the entire functions are made, for doubles, complex numbers and
// binary128. Each family obeys a recurrence, which is run in the direction in which errors shrink. The host and the
// device both compile this file.
namespace sumset::detail::scalar {

std::complex<double> bessel_j(int order, const std::complex<double>& z);
Quad bessel_j(int order, Quad x);

template <class S>
constexpr double size_of(const S& x) {
  using std::abs;
  return static_cast<double>(abs(x));
}

template <class S>
constexpr bool points_left(const S& x) {
  if constexpr (std::is_same_v<S, std::complex<double>>) {
    return x.real() < 0;
  } else {
    return x < S(0);
  }
}

/// The k-th derivative of sin(x) / x. By Leibniz' rule, x d(j) + j d(j - 1) is the j-th derivative of the sine.
template <class S>
constexpr S sinc_derivative(const S& x, int k) {
  using std::cos, std::sin;
  const S sine = sin(x);
  const S cosine = cos(x);
  const bool goes_up = size_of(x) > k;
  S d = S(0);
  for (int j = goes_up ? 0 : 2 * k + 60; j != (goes_up ? k + 1 : k); j += goes_up ? 1 : -1) {
    const S wave = (j % 2 == 0 ? sine : cosine) * S(j % 4 < 2 ? 1 : -1);
    d = goes_up ? (wave - S(j) * d) / x : (wave - x * d) / S(j);
  }
  return d;
}

/// The hypergeometric function 0F1(k + 1/2; -x/4). The first two are cos(z) and sin(z) / z, where z is the root of x.
template <class S>
constexpr S cosine_family(const S& x, int k) {
  using std::cos, std::cosh, std::sin, std::sinh, std::sqrt;
  if (x == S(0)) return S(1);
  const bool is_left = points_left(x);
  const S root = sqrt(is_left ? -x : x);
  const S first = is_left ? cosh(root) : cos(root);
  const S second = (is_left ? sinh(root) : sin(root)) / root;
  if (k < 2 || !(size_of(first) < HUGE_VAL || std::is_same_v<S, Quad>)) return k == 0 ? first : second;
  const double size = size_of(root);
  // Going up loses a factor of about exp(k^2 Im z / |z|^2).
  const double growth = std::log(size_of(first) + size_of(second * root));
  if (size > 2 * k && k * growth * k < size * size) {
    S low = first;
    S high = second;
    for (int j = 0; j + 1 < k; ++j) {
      const S next = (high - low) * S((2.0 * j + 1) * (2.0 * j + 3)) / x;
      low = high;
      high = next;
    }
    return high;
  }
  if (!(size < 1e6)) return S(NAN);
  // Going down from anywhere far enough finds the family up to a factor, as in Miller's method.
  S low = S(1);
  S high = S(1);
  S wanted = S(0);
  for (int j = k + static_cast<int>(1.2 * size) + 50; j >= 0; --j) {
    const S next = low - x * high / S((2.0 * j + 1) * (2.0 * j + 3));
    high = low;
    low = next;
    if (j == k) wanted = low;
  }
  return size_of(first) > size_of(second * root) ? wanted / low * first : wanted / high * second;
}

/// By the continued fraction for the ratios of neighbouring orders, and exp(x) = I(0) + 2 I(1) + 2 I(2) + ...
template <class S>
constexpr S bessel_i(int order, const S& given) {
  using std::exp;
  const int n = order < 0 ? -order : order;
  const bool is_left = points_left(given);
  const S x = is_left ? -given : given;
  const double size = size_of(x);
  if (!(size < 1e6)) return S(NAN);
  S ratio = S(0);
  S tail = S(0);
  S product = S(is_left && n % 2 != 0 ? -1 : 1);
  for (int m = n + static_cast<int>(size + 3 * std::sqrt(size)) + 60; m != 0; --m) {
    const S below = S(2 * m) + x * ratio;
    ratio = x / (below == S(0) ? S(1e-40) : below);
    tail = ratio * (S(1) + tail);
    if (m <= n) product = product * ratio;
  }
  return exp(x) / (S(1) + S(2) * tail) * product;
}

/// The member of a function's family that has this index.
template <class S>
constexpr S family_member(Elementary function, const S& x, int index) {
  if (function == Elementary::sinc) return sinc_derivative(x, index);
  if (function == Elementary::besseli) return bessel_i(index, x);
  if (function != Elementary::besselj) return cosine_family(x, index);
  if constexpr (std::is_same_v<S, double>) {
    return jn(index < 0 ? -index : index, index < 0 ? -x : x);
  } else {
    return bessel_j(index, x);
  }
}

}  // namespace sumset::detail::scalar
