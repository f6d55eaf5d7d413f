#include "univariate/divide.hpp"

#include "univariate/series.hpp"

namespace sumset::detail {
namespace {

DensePolynomial top_reversed(DenseView f, size_t most) {
  DensePolynomial reversed(std::min(f.size(), most));
  std::reverse_copy(f.end() - std::ssize(reversed), f.end(), reversed.begin());
  return reversed;
}

/// Whether the sums are too short for vectors to pay, or have none.
bool is_plain_division(const FiniteField& field, size_t digits, DenseView g) {
  constexpr size_t kShortSum = 24;
  return field.degree() != 1 || std::min(digits, g.size()) <= kShortSum;
}

/// The coefficients of f from `from` up, with the quotient above the remainder.
void divide_from(const FiniteField& field, u64* f, size_t size, DenseView g, size_t from) {
  const size_t d = g.size() - 1;
  const size_t digits = size - d;
  const u64 inverse = field.inverse(g[d]);
  for (size_t k = size; k-- != from;) {
    poll_stop(k);
    const size_t first = k < d ? 0 : k - d + 1;
    const size_t end = std::min(digits, k + 1);
    if (first < end) f[k] = field.subtract(f[k], field.dot(&f[d + first], &g[k - first], -1, end - first));
    if (k >= d && inverse != 1) f[k] = field.multiply(f[k], inverse);
  }
}

}  // namespace

void divide_in_place(const FiniteField& field, std::span<u64> f, DenseView g) {
  if (f.size() >= g.size()) divide_from(field, f.data(), f.size(), g, 0);
}

DensePolynomial quotient(const FiniteField& field, DenseView f, DenseView g) {
  if (f.size() < g.size()) return {};
  const size_t digits = f.size() - g.size() + 1;
  if (is_plain_division(field, digits, g)) {
    DensePolynomial all(f);
    divide_from(field, all.data(), all.size(), g, g.size() - 1);
    std::shift_left(all.begin(), all.end(), std::ssize(g) - 1);
    all.resize(digits);
    return all;
  }
  const Execution unwatched;
  DensePolynomial q =
      ResidueSeries(field.residues(), unwatched).quotient(top_reversed(f, digits), top_reversed(g, digits), digits);
  std::ranges::reverse(q);
  return q;
}

DensePolynomial divide(const FiniteField& field, DensePolynomial& f, DenseView g) {
  if (f.size() < g.size()) return {};
  const size_t d = g.size() - 1;
  DensePolynomial q;
  if (is_plain_division(field, f.size() - d, g)) {
    divide_in_place(field, f, g);
    q.append(&f[d], f.size() - d);
  } else {
    q = quotient(field, f, g);
    DensePolynomial product(d);
    multiply_arrays(field.residues(), product.data(), q, g, 0, d);
    for (size_t k = 0; k < d; ++k) f[k] = field.subtract(f[k], product[k]);
  }
  f.resize(d);
  trim_zeros(f);
  return q;
}

}  // namespace sumset::detail
