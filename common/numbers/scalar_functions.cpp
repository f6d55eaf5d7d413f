#include "common/numbers/scalar_functions.hpp"

// libcerf's header has other types for this in C++ from one version to the next. The function is the same in all.
extern "C" __complex__ double cerf(__complex__ double z);

namespace sumset::detail::scalar {

std::complex<double> cbrt(const std::complex<double>& z) {
  const double size = 2 * std::cbrt(std::abs(z / 8.0));  // the magnitude itself may overflow
  if (z.imag() == 0 && z.real() >= 0) return std::cbrt(z.real());
  return {size * std::cos(std::arg(z) / 3), size * std::sin(std::arg(z) / 3)};
}

std::complex<double> erf(const std::complex<double>& z) {
  const __complex__ double given{z.real(), z.imag()};
  return z.imag() == 0 ? std::erf(z.real()) : std::complex<double>(cerf(given));
}

}  // namespace sumset::detail::scalar
