#pragma once

/// Expands `MACRO(C)` for every coefficient type.
#define SUMSET_FOR_EACH_COEFFICIENT(MACRO) \
  MACRO(Integer) MACRO(Rational) MACRO(Modular) MACRO(double) MACRO(std::complex<double>) MACRO(Quad)
