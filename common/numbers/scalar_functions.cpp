#include "common/numbers/scalar_functions.hpp"

#include <limits>
#include <numbers>

namespace sumset::detail::scalar {

std::complex<double> cbrt(const std::complex<double>& z) {
  const double size = 2 * std::cbrt(std::abs(z / 8.0));  // the magnitude itself may overflow
  if (z.imag() == 0 && z.real() >= 0) return std::cbrt(z.real());
  return {size * std::cos(std::arg(z) / 3), size * std::sin(std::arg(z) / 3)};
}

// Near the imaginary axis the Taylor series loses a factor of exp(2 x^2), which the longer type makes up for. Away from
// it, Laplace's continued fraction for erfc converges.
std::complex<double> erf(const std::complex<double>& z) {
  using Long = std::complex<long double>;
  constexpr long double kInverseRootOfPi = std::numbers::inv_sqrtpi_v<long double>;
  if (z.imag() == 0) return std::erf(z.real());
  if (z.real() < 0) return -erf(-z);
  const Long at = z;
  const Long square = at * at;
  if (z.real() > 2) {
    Long fraction = at;
    for (int n = 150; n != 0; --n) fraction = at + n / 2.0L / fraction;
    return std::complex<double>(1.0L - kInverseRootOfPi * std::exp(-square) / fraction);
  }
  constexpr double kOverflowsFrom = 28;
  if (!(std::abs(z.imag()) < kOverflowsFrom)) return std::numeric_limits<double>::infinity();
  Long sum = at;
  Long power = at;
  for (int n = 1; std::abs(power) > 1e-20L * std::abs(sum); ++n) {
    power *= -square / static_cast<long double>(n);
    sum += power / (2.0L * n + 1);
  }
  return std::complex<double>(2 * kInverseRootOfPi * sum);
}

}  // namespace sumset::detail::scalar
