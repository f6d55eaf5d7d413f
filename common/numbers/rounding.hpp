#pragma once

#include <sumset/integer.hpp>
#include <sumset/quad.hpp>

namespace sumset::detail {

/// The double nearest to a fraction, which need not be in lowest terms. The denominator is positive. The result may be
/// infinite.
double nearest_double(const Integer& numerator, const Integer& denominator);
Quad nearest_quad(const Integer& numerator, const Integer& denominator);

}  // namespace sumset::detail
