#include "univariate/lift.hpp"

#include "univariate/divide.hpp"
#include "univariate/gcd.hpp"

namespace sumset::detail {

std::optional<LiftEquation> LiftEquation::of(const FiniteField& field, DenseView g, DenseView h) {
  const Bezout bezout = extended_gcd(field, DensePolynomial(h), DensePolynomial(g));
  if (bezout.gcd.size() != 1) return std::nullopt;
  DensePolynomial modulus(g);
  for (u64& c : modulus) c = field.negate(c);
  modulus.append(h.data(), h.size());
  LiftEquation equation(field, modulus, g.size());
  // The solution for a right side of one is the inverse.
  PaddedRows inverse(1, modulus.size() - 1);
  std::ranges::copy(bezout.first, inverse[0]);
  std::ranges::copy(bezout.second, inverse[0] + g.size());
  equation.inverse_ = equation.ring_.multiplier(inverse[0]);
  return equation;
}

void LiftEquation::solve(u64* g, u64* h, u64* e) {
  ring_.multiply(e, e, inverse_);
  std::copy_n(e, g_size_, g);
  std::copy(e + g_size_, e + ring_.degree(), h);
}

bool SeriesLift::start(DenseView a, DenseView g, size_t orders) {
  DensePolynomial rest(a);
  const DensePolynomial h = divide(field_, rest, g);
  if (!rest.empty()) return false;
  std::optional<LiftEquation> equation = LiftEquation::of(field_, g, h);
  if (!equation) return false;
  equation_.emplace(*std::move(equation));
  g_.reset(orders, g.size());
  h_.reset(orders, h.size());
  error_.reset(1, a.size());
  std::ranges::copy(g, g_[0]);
  std::ranges::copy(h, h_[0]);
  orders_ = length_ = 1;
  return true;
}

bool SeriesLift::advance(const u64* a) {
  const size_t j = orders_++;
  convolve_rows(field_, error_[0], {g_.up_from(1), h_.down_from(j - 1), 0, error_.width(), length_ - 1, a});
  equation_.value().solve(g_[j], h_[j], error_[0]);
  if (trimmed(g_.view(j)).empty()) return false;
  length_ = j + 1;
  return true;
}

}  // namespace sumset::detail
