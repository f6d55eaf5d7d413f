#include <array>
#include <numbers>

#include "common/numbers/scalar_functions.hpp"

// The error functions of a complex number.
namespace sumset::detail::scalar {
namespace {

using Point = std::complex<double>;

/// exp(shift - z^2), without the cancellation in the real part of a square.
Point bell(const Point& z, const Point& shift = {}) {
  const double size = shift.real() + (z.imag() - z.real()) * (z.imag() + z.real());
  return size < -750 ? Point() : std::exp(Point(size, shift.imag() - 2 * z.real() * z.imag()));
}

// In the first quadrant w(z) is the integral of i z exp(-t^2) / (pi (z^2 - t^2)) over the real line. The trapezoidal
// rule needs only twelve nodes for all digits of a double, once the residue at the pole t = z is added and the nodes
// keep away from it (Al Azah and Chandler-Wilde, 2021).
Point faddeeva_in_quadrant(const Point& z) {
  constexpr int kNodes = 12;
  constexpr double kPi = std::numbers::pi;
  if (std::abs(z) > 1e9) return Point(0, std::numbers::inv_sqrtpi) / z;
  const double step = std::sqrt(kPi / kNodes);
  const double place = z.real() / step - std::floor(z.real() / step);
  const bool from_zero = z.imag() < z.real() && place >= 0.25 && place <= 0.75;
  Point sum = from_zero ? 0.5 / (z * z) : 0.0;
  for (int k = kNodes; k-- != (from_zero ? 1 : 0);) {
    const double t = step * (from_zero ? k : k + 0.5);
    sum += std::exp(-t * t) / ((z - t) * (z + t));
  }
  sum *= Point(0, 2 * step / kPi) * z;
  if (z.imag() >= std::max(kPi / step, z.real())) return sum;
  const Point turn = Point(0, 2 * kPi / step) * z;
  return sum + 2.0 * bell(z, turn) / (std::exp(turn) + (from_zero ? -1.0 : 1.0));
}

}  // namespace

Point faddeeva(const Point& z) {
  if (z.imag() < 0) return 2.0 * bell(z) - faddeeva(-z);
  const Point value = faddeeva_in_quadrant({std::abs(z.real()), z.imag()});
  return {z.imag() == 0 ? bell(z).real() : value.real(), z.real() < 0 ? -value.imag() : value.imag()};
}

Point erfc(const Point& z) {
  if (z.imag() == 0) return std::erfc(z.real());
  if (z.real() < 0) return 2.0 - erfc(-z);
  const Point value = bell(z) * faddeeva({-z.imag(), z.real()});
  return {z.real() == 0 ? 1 : value.real(), value.imag()};
}

// Near zero 1 - erfc would cancel, and the Taylor series is short.
Point erf(const Point& z) {
  if (z.imag() == 0) return std::erf(z.real());
  if (!(std::abs(z) < 1)) return z.real() < 0 ? erfc(-z) - 1.0 : 1.0 - erfc(z);
  Point sum;
  for (int k = 20; k-- != 0;) sum = 1.0 / (2 * k + 1) - z * z * sum / (k + 1.0);
  return 2 * std::numbers::inv_sqrtpi * z * sum;
}

}  // namespace sumset::detail::scalar
