#include "univariate/shift.hpp"

#include "univariate/multiply.hpp"

namespace sumset::detail {

// The k-th derivative at the offset is the sum of i! f_i times offset^(i - k) / (i - k)!, which is one product.
DensePolynomial taylor_shift(const Residues& m, DenseView f, u64 slope, u64 offset) {
  const size_t n = f.size();
  DensePolynomial falling(n);
  u64 factorial = 1;
  for (size_t i = 0; i < n; ++i) {
    poll_stop(i);
    if (i != 0) factorial = m.multiply(factorial, i);
    falling[n - 1 - i] = m.multiply(f[i], factorial);
  }
  DensePolynomial reciprocals(n);
  reciprocals[n - 1] = m.require_inverse(factorial);
  for (size_t i = n - 1; i != 0; --i) reciprocals[i - 1] = m.multiply(reciprocals[i], i);
  const auto exponential = [&](u64 rate) {
    DensePolynomial series(n);
    for (u64 i = 0, power = 1; i < n; ++i, power = m.multiply(power, rate)) {
      poll_stop(i);
      series[i] = m.multiply(power, reciprocals[i]);
    }
    return series;
  };
  DensePolynomial derivatives(n);
  multiply_arrays(m, derivatives.data(), falling, exponential(offset), 0, n);
  DensePolynomial shifted = exponential(slope);
  for (size_t k = 0; k < n; ++k) shifted[k] = m.multiply(shifted[k], derivatives[n - 1 - k]);
  return shifted;
}

}  // namespace sumset::detail
