#pragma once

#include "common/base/lifetime.hpp"
#include "common/rings/arithmetic.hpp"

// With these, a formula is written once: for `double` and `Complex`, which cost nothing, and for `Element`.
namespace sumset::detail {

/// A scalar of any ring that knows its ring, and so has operators.
struct Element {
  const Arithmetic* ring = nullptr;
  Number value;

  friend Element operator-(const Element& a) { return {a.ring, a.ring->negate(a.value)}; }
  friend Element operator+(const Element& a, const Element& b) { return {a.ring, a.ring->add(a.value, b.value)}; }
  friend Element operator-(const Element& a, const Element& b) { return a + -b; }
  friend Element operator*(const Element& a, const Element& b) { return {a.ring, a.ring->multiply(a.value, b.value)}; }
  friend Element operator/(const Element& a, const Element& b) { return {a.ring, a.ring->divide(a.value, b.value)}; }
};

/// A small integer, in the ring of `other`.
inline Element like(const Element& other, int value) { return {other.ring, other.ring->from(value)}; }
template <Floating S>
S like(const S& /*other*/, int value) {
  return value;
}

inline bool is_zero(const Element& a) { return a.value.is_zero(); }
template <Floating S>
bool is_zero(const S& a) {
  return a == S();
}

inline bool is_exact(const Element& a) { return a.ring->exact; }
template <Floating S>
constexpr bool is_exact(const S& /*a*/) {
  return false;
}

/// The binary logarithm of the magnitude, to within one or two. It is very negative for zero.
inline double rough_log2(const Element& a) { return a.ring->log2_size(a.value); }
inline double rough_log2(double a) { return static_cast<int>(Binary64::word(a) >> 52 & 0x7ff) - 1023; }
inline double rough_log2(const Complex& a) { return std::max(rough_log2(a.real()), rough_log2(a.imag())); }

/// The value of a transcendental function. Empty in an exact ring, and where the value is not finite.
inline std::optional<Element> rounded_value(Elementary function, const Element& at) {
  auto value = at.ring->rounded_value(function, at.value);
  return value ? std::optional(Element{at.ring, *std::move(value)}) : std::nullopt;
}
template <Floating S>
[[gnu::always_inline]] inline std::optional<S> rounded_value(Elementary function, const S& at) {
  const S value = value_of(function, at);
  return is_finite(value) ? std::optional(value) : std::nullopt;
}

/// Throws ResourceError unless it is finite.
template <Floating S>
Element element_of(const S& a) {
  static const Immortal ring(std::is_same_v<S, double>    ? double_arithmetic()
                             : std::is_same_v<S, Complex> ? complex_arithmetic()
                                                          : quad_arithmetic());
  return {ring->get(), number_of(a)};
}
inline const Element& element_of(const Element& a) { return a; }

/// The way back.
template <class T>
T element_as(const Element& a) {
  if constexpr (Floating<T>) {
    return scalar_of<T>(a.value);
  } else {
    return a;
  }
}

}  // namespace sumset::detail
