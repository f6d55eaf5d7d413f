#pragma once

#include <array>

#include "series/jets/entries.hpp"

// Inner products of the second and third degree in a few variables, where all monomials are kept. A row has three pairs
// at most, which would not repay a table. These loops unroll completely, and leave only the arithmetic.
namespace sumset::detail {

/// Adds `factor` times the part to `out`, which is that part. `x` and `y` begin with the first degree.
template <class Entry>
using LowDegree = void (*)(const Entry* x, const Entry* y, const Entry& factor, Entry* out);

template <size_t kVariables, class Entry>
void add_second_degree(const Entry* __restrict x, const Entry* __restrict y, const Entry& factor,
                       Entry* __restrict out) {
#pragma GCC unroll 8
  for (size_t i = 0; i < kVariables; ++i) {
    const Entry a = times(factor, x[i]);
    const Entry b = times(factor, y[i]);
    *out++ += times(a, y[i]);
#pragma GCC unroll 8
    for (size_t j = i + 1; j < kVariables; ++j) *out++ += times(a, y[j]) + times(b, x[j]);
  }
}

template <size_t kVariables, bool kSquare>
void add_third_degree(const double* __restrict x, const double* __restrict y, const double& factor,
                      double* __restrict out) {
  // Variable v times the monomial of the variables a and b, of which a is not the later.
  const auto term = [=](size_t v, size_t a, size_t b) __attribute__((always_inline)) {
    const size_t pair = kVariables + a * kVariables - a * (a + 1) / 2 + b;
    return kSquare ? x[v] * x[pair] : x[v] * y[pair] + y[v] * x[pair];
  };
  const double by = kSquare ? 2 * factor : factor;
#pragma GCC unroll 8
  for (size_t i = 0; i < kVariables; ++i) {
#pragma GCC unroll 8
    for (size_t j = 0; j < kVariables; ++j) {
#pragma GCC unroll 8
      for (size_t k = 0; k < kVariables; ++k) {
        if (j < i || k < j) continue;
        double sum = term(i, j, k);
        if (j != i) sum += term(j, i, k);
        if (k != j) sum += term(k, i, j);
        *out++ += by * sum;
      }
    }
  }
}

constexpr size_t kFewVariables = 6;

/// By the number of variables, less one.
template <class Entry>
constexpr std::array<LowDegree<Entry>, kFewVariables> kSecondDegrees{add_second_degree<1>, add_second_degree<2>,
                                                                     add_second_degree<3>, add_second_degree<4>,
                                                                     add_second_degree<5>, add_second_degree<6>};
template <bool kSquare>
constexpr std::array<LowDegree<double>, kFewVariables> kThirdDegrees{
    add_third_degree<1, kSquare>, add_third_degree<2, kSquare>, add_third_degree<3, kSquare>,
    add_third_degree<4, kSquare>, add_third_degree<5, kSquare>, add_third_degree<6, kSquare>};

}  // namespace sumset::detail
