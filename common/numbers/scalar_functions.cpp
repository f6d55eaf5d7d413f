#include "common/numbers/scalar_functions.hpp"

#include <numbers>

#include "common/numbers/families.hpp"

namespace sumset::detail::scalar {

std::complex<double> cbrt(const std::complex<double>& z) {
  const double size = 2 * std::cbrt(std::abs(z / 8.0));  // the magnitude itself may overflow
  if (z.imag() == 0 && z.real() >= 0) return std::cbrt(z.real());
  return {size * std::cos(std::arg(z) / 3), size * std::sin(std::arg(z) / 3)};
}

std::complex<double> expm1(const std::complex<double>& z) {
  const double half = std::sin(z.imag() / 2);
  return {std::expm1(z.real()) * std::cos(z.imag()) - 2 * half * half, std::exp(z.real()) * std::sin(z.imag())};
}

std::complex<double> log1p(const std::complex<double>& z) {
  if (std::abs(z) > 0.5) return std::log(1.0 + z);
  return {std::log1p(z.real() * (2 + z.real()) + z.imag() * z.imag()) / 2, std::atan2(z.imag(), 1 + z.real())};
}

std::complex<double> log2(const std::complex<double>& z) { return std::log(z) / std::numbers::ln2; }

std::complex<double> bessel_j(int order, const std::complex<double>& z) {
  if (z.imag() == 0) return family_member(Elementary::besselj, z.real(), order);
  const std::complex<double> turned = bessel_i(order, std::complex(z.imag(), -z.real()));
  return ((order & 1) == 0 ? turned : std::complex(-turned.imag(), turned.real())) * ((order & 2) == 0 ? 1.0 : -1.0);
}

}  // namespace sumset::detail::scalar
