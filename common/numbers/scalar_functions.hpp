#pragma once

#include <cmath>
#include <complex>
#include <sumset/elementary.hpp>

// The elementary functions of doubles and complex numbers: the standard library's, and those that it lacks.
namespace sumset::detail::scalar {

#define SUMSET_USE(name, description) using std::name;
SUMSET_FOR_EACH_ELEMENTARY(SUMSET_USE)
#undef SUMSET_USE

std::complex<double> cbrt(const std::complex<double>& z);
std::complex<double> erf(const std::complex<double>& z);
std::complex<double> erfc(const std::complex<double>& z);
std::complex<double> expm1(const std::complex<double>& z);
std::complex<double> log1p(const std::complex<double>& z);
std::complex<double> log2(const std::complex<double>& z);
std::complex<double> faddeeva(const std::complex<double>& z);

}  // namespace sumset::detail::scalar
