#pragma once

#include "common/rings/element.hpp"

// The constant terms of functions of series, and the errors where a function has no series.
namespace sumset::detail {

std::string_view name_of(Elementary function);

/// Throws MathError, and says whether doubles would help.
[[noreturn]] void throw_no_expansion(Elementary function, const Element& at, const Rational& exponent = {});

/// The value of a function in an exact ring, which has it at one point at most.
Element exact_value(Elementary function, const Element& at);
/// Throws MathError at zero, and if the ring lacks that power.
Element power_at(const Element& at, const Rational& exponent);

/// Throws MathError if there is no such value.
template <class T>
[[gnu::always_inline]] inline T value_at(Elementary function, const T& at) {
  if constexpr (std::is_same_v<T, Element>) {
    if (is_exact(at)) return exact_value(function, at);
  }
  auto value = rounded_value(function, at);
  if (!value) throw_no_expansion(function, element_of(at));
  return *std::move(value);
}

/// Whether a number is so large or small that its square, or its product with another such, may be out of range.
template <class T>
bool is_far(const T& a) {
  constexpr int kFar = 200;
  return !is_exact(a) && std::abs(rough_log2(a)) > kFar && !is_zero(a);
}

/// The power of two that brings a number near one.
Element normaliser(const Element& a);

/// Some recurrences multiply by factors such as f0 / g0^2, which can leave the range of doubles although every term of
/// the result lies in it. They then run on their arguments times this power of two, which rounds nothing.
template <class T>
T scale_for(const T& pivot, const T& result) {
  return is_far(pivot) || is_far(result) ? element_as<T>(normaliser(element_of(pivot))) : like(pivot, 1);
}

/// The same for a pivot that does no harm by being small.
template <class T>
T scale_if_large(const T& pivot) {
  return scale_for(rough_log2(pivot) > 0 ? pivot : like(pivot, 1), like(pivot, 1));
}

/// The number itself, or for a huge one a stand-in at which the bell curve is zero too, and whose square is in range.
template <class T>
T within_reach(const T& a) {
  return rough_log2(a) > 0 && is_far(a) ? like(a, 1000) : a;
}

/// One over the value of a cosine, which is zero where that overflows.
template <class T>
T secant_at(Elementary cosine, const T& at) {
  const auto below = is_exact(at) ? std::optional(like(at, 1)) : rounded_value(cosine, at);
  return below ? like(at, 1) / *below : like(at, 0);
}

// These throw MathError where a function has no series at a constant term.
template <class T>
void require_nonzero(const T& value, Elementary function, const T& at) {
  if (is_zero(value)) throw_no_expansion(function, element_of(at));
}
template <class T>
void require_floats(Elementary function, const T& at) {
  if (is_exact(at)) throw_no_expansion(function, element_of(at));
}
template <class T>
void require_unit(const T& divisor) {
  if (is_zero(divisor)) throw DivisionByZero("division by a series whose constant term is zero");
}

/// Complex squares may cancel, so their sum is taken as the product (a + ib)(a - ib).
inline double sum_of_squares(double a, double b) { return a * a + b * b; }
inline Complex sum_of_squares(const Complex& a, const Complex& b) {
  const Complex turned(-b.imag(), b.real());
  return (a + turned) * (a - turned);
}
inline Element sum_of_squares(const Element& a, const Element& b) {
  if (!a.ring->is_complex()) return a * a + b * b;
  return {a.ring, number_of(sum_of_squares(element_as<Complex>(a), element_as<Complex>(b)))};
}

/// A root or its negative, whichever points the way of an estimate. That picks the branch of a complex function.
inline Complex aligned_with(const Complex& root, const Complex& estimate) {
  return (root / estimate).real() < 0 ? -root : root;
}
inline Element aligned_with(const Element& root, const Element& estimate) {
  if (!root.ring->is_complex()) return root;
  return {root.ring, number_of(aligned_with(element_as<Complex>(root), element_as<Complex>(estimate)))};
}

/// The same, where the root should be `function` of `at`.
inline double on_branch_of(Elementary /*function*/, double /*at*/, double root) { return root; }
template <class T>
T on_branch_of(Elementary function, const T& at, const T& root) {
  return aligned_with(root, rounded_value(function, at).value_or(root));
}

}  // namespace sumset::detail
