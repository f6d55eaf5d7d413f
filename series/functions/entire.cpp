#include "series/functions/entire.hpp"

#include <numbers>

namespace sumset::detail {
namespace {

// The coefficients obey (k + 1) a(k + 1) = -2 z a(k) - 2 a(k - 1), and above the real axis they are its least solution.
// So their ratios are a continued fraction. It converges slowly near the axis, and there the series is found higher up
// and then moved down, as Gautschi did for the value.
std::vector<Complex> faddeeva_above_axis(const Complex& z, size_t count) {
  const double lift = std::max(0.0, 1 - z.imag());
  const Complex above = z + Complex(0, lift);
  std::vector<Complex> a(lift > 0 ? 2 * count + 50 : count + 1);
  const double reach = std::sqrt(2.0 * static_cast<double>(a.size())) + 20 / above.imag();
  Complex ratio;
  for (auto k = static_cast<size_t>(reach * reach / 2) + 20; k != 0; --k) {
    ratio = -2.0 / (2.0 * above + static_cast<double>(k + 1) * ratio);
    if (k < a.size()) a[k] = ratio;
  }
  a[0] = Complex(0, 2 * std::numbers::inv_sqrtpi) / (2.0 * above + ratio);
  for (size_t k = 1; k < a.size(); ++k) a[k] *= a[k - 1];
  for (size_t k = 0; k < count && lift > 0; ++k) {
    poll_stop();
    for (size_t j = a.size() - 1; j-- != k;) a[j] += times(Complex(0, -lift), a[j + 1]);
  }
  a.resize(count);
  return a;
}

}  // namespace

int checked_order(const Rational& order) {
  constexpr int kMost = 1'000'000;
  if (order < -kMost || order > kMost) throw InputError("the order of a Bessel function is at most a million");
  return static_cast<int>(order.numerator().to_int64().value());
}

Element member_at(Elementary function, const Element& at, int index) {
  const auto in = [&]<class S>(S /*type*/) {
    return Element{at.ring, number_of(member_at(function, element_as<S>(at), index))};
  };
  if (!is_exact(at))
    return at.ring->is_complex() ? in(Complex()) : at.ring->format == WordFormat::binary64 ? in(0.0) : in(Quad());
  if (!is_zero(at)) throw_no_expansion(function, at);
  if (function == Elementary::besselj || function == Elementary::besseli) return like(at, index == 0);
  if (function != Elementary::sinc) return like(at, 1);
  return index % 2 != 0 ? like(at, 0) : like(at, index % 4 == 0 ? 1 : -1) / like(at, index + 1);
}

// Below the axis, w(z) = 2 exp(-z^2) - w(-z).
std::vector<Complex> faddeeva_coefficients(const Complex& z, size_t count) {
  const bool is_below = z.imag() < 0;
  std::vector<Complex> a = faddeeva_above_axis(is_below ? -z : z, count);
  Complex before;
  Complex bell =
      is_below ? 2.0 * std::exp(Complex((z.imag() - z.real()) * (z.imag() + z.real()), -2 * z.real() * z.imag())) : 0.0;
  for (size_t k = 0; k < count && is_below; ++k) {
    a[k] = k % 2 == 0 ? bell - a[k] : bell + a[k];
    before = std::exchange(bell, -2.0 * (z * bell + before) / static_cast<double>(k + 1));
  }
  a[0] = scalar::faddeeva(z);
  if (!is_finite(a[0])) throw_no_expansion(Elementary::faddeeva, element_of(z));
  return a;
}

std::vector<Element> faddeeva_coefficients(const Element& z, size_t count) {
  if (!z.ring->is_complex()) return faddeeva_coefficients<Element>(z, count);
  std::vector<Element> all;
  for (const Complex& c : faddeeva_coefficients(element_as<Complex>(z), count)) all.push_back({z.ring, number_of(c)});
  return all;
}

}  // namespace sumset::detail
