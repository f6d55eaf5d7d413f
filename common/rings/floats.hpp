#pragma once

#include <cmath>
#include <complex>
#include <cstring>
#include <sumset/elementary.hpp>
#include <sumset/fwd.hpp>

#include "common/numbers/scalar_functions.hpp"
#include "common/rings/number.hpp"
#include "common/rings/word_format.hpp"

// What lets one template serve doubles, complex numbers and binary128.

namespace sumset::detail {

using Complex = std::complex<double>;

/// Infinities and NaNs would print as text that does not read back, so no polynomial holds one.
[[noreturn]] void throw_overflow(WordFormat format = WordFormat::binary64);

template <Floating S>
constexpr size_t kWordsOf = sizeof(S) / sizeof(u64);
template <Floating S>
constexpr WordFormat kFormatOf = std::is_same_v<S, double> ? WordFormat::binary64
                                 : std::is_same_v<S, Quad> ? WordFormat::binary128
                                                           : WordFormat::complex;
/// The type of its magnitude.
template <Floating S>
using RealOf = std::conditional_t<std::is_same_v<S, Quad>, Quad, double>;

/// Calls `body` with a zero of the format's type. The format is not that of integers.
template <class Body>
decltype(auto) with_floating(WordFormat format, Body body) {
  switch (format) {
    case WordFormat::complex: return body(Complex());
    case WordFormat::binary128: return body(Quad());
    case WordFormat::binary64:
    case WordFormat::integer: break;
  }
  return body(0.0);
}

template <Floating S>
S load_scalar(const u64* words) {
  if constexpr (std::is_same_v<S, Complex>) {
    return {Binary64::value(words[0]), Binary64::value(words[1])};
  } else if constexpr (std::is_same_v<S, Quad>) {
    return Quad::from_bits({words[0], words[1]});
  } else {
    return Binary64::value(*words);
  }
}

inline void store_scalar(u64* words, double value) { *words = Binary64::word(value); }
inline void store_scalar(u64* words, const Complex& value) {
  words[0] = Binary64::word(value.real());
  words[1] = Binary64::word(value.imag());
}
inline void store_scalar(u64* words, Quad value) { std::memcpy(words, value.bits().data(), sizeof value); }

inline bool is_finite(double a) { return std::isfinite(a); }
inline bool is_finite(const Complex& a) { return std::isfinite(a.real()) && std::isfinite(a.imag()); }
inline bool is_finite(Quad a) { return isfinite(a); }

inline double without_minus_zero(double a) { return a == 0 ? 0 : a; }
inline Complex without_minus_zero(const Complex& a) {
  return {without_minus_zero(a.real()), without_minus_zero(a.imag())};
}
inline Quad without_minus_zero(Quad a) { return abs(a).bits() == Quad::Bits{} ? Quad() : a; }

/// As a coefficient is stored. Throws ResourceError unless it is finite.
template <Floating S>
S checked(const S& a) {
  if (!is_finite(a)) throw_overflow(kFormatOf<S>);
  return without_minus_zero(a);
}

/// The product. That of <complex> would also look for infinities among NaNs, which keeps a loop off vectors.
template <class A, class B>
auto times(const A& a, const B& b) {
  if constexpr (std::is_same_v<A, Complex> && std::is_same_v<B, Complex>) {
    return Complex(a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real());
  } else {
    return a * b;
  }
}

/// The quotient. By a real divisor each part of it is rounded once.
template <Floating S>
S over(const S& a, const S& b) {
  if constexpr (std::is_same_v<S, Complex>) return b.imag() == 0 ? a / b.real() : a / b;
  return a / b;
}

/// Throws MathError unless the imaginary part is zero.
double require_real(const Complex& a);

/// The nearest number of another type. Throws MathError if that would lose an imaginary part.
template <Floating To, Floating From>
To rounded_to(const From& a) {
  if constexpr (std::is_same_v<To, From>) {
    return a;
  } else if constexpr (std::is_same_v<From, Complex>) {
    return require_real(a);
  } else {
    return static_cast<double>(a);
  }
}

/// For the elementary rows of the table. Complex functions take their principal values.
template <Floating S>
[[gnu::always_inline]] inline S value_of(Elementary function, const S& at) {
  switch (function) {
#define SUMSET_CASE(name, description) \
  case Elementary::name: {             \
    using scalar::name;                \
    return name(at);                   \
  }
    SUMSET_FOR_EACH_ELEMENTARY(SUMSET_CASE)
#undef SUMSET_CASE
#define SUMSET_CASE(name, description) case Elementary::name:
    SUMSET_FOR_EACH_ENTIRE(SUMSET_CASE)
    SUMSET_FOR_EACH_BESSEL(SUMSET_CASE)
#undef SUMSET_CASE
    case Elementary::power: break;
  }
  return at;
}

template <Floating S>
S scalar_of(const Number& a) {
  if constexpr (std::is_same_v<S, Complex>) {
    return {a.real, a.imag};
  } else if constexpr (std::is_same_v<S, Quad>) {
    return a.quad;
  } else {
    return a.real;
  }
}

/// Throws ResourceError unless it is finite.
template <Floating S>
Number number_of(const S& value) {
  const S a = checked(value);
  if constexpr (std::is_same_v<S, Complex>) {
    return {{}, a.real(), a.imag()};
  } else if constexpr (std::is_same_v<S, Quad>) {
    return {{}, 0, 0, a};
  } else {
    return {{}, a};
  }
}

}  // namespace sumset::detail
