#pragma once

#include "common/rings/floats.hpp"
#include "series/jets/packs.hpp"

namespace sumset::detail {

/// Numbers that go through the same operations side by side, in vector registers. The count is 2, 4 or 8.
///
/// Nothing here returns a vector or takes one by value, since how that is done depends on the instruction set.
template <Floating S, size_t kCount>
struct Lanes;

template <size_t kCount>
struct Lanes<double, kCount> {
  static constexpr size_t kWidth = std::min<size_t>(kCount, 4);
  static constexpr size_t kParts = kCount / kWidth;
  using Vector = typename VectorOf<kWidth>::Type;

  [[nodiscard]] double get(size_t lane) const { return parts[lane / kWidth][lane % kWidth]; }

  /// Sets each lane to `value(lane)`, in a register: a vector cannot be loaded quickly from lanes just stored.
  template <class Value>
  void fill(Value value) {
    for (size_t p = 0; p < kParts; ++p) {
      if constexpr (kWidth == 2) {
        parts[p] = Vector{value(0), value(1)};
      } else {
        parts[p] = Vector{value(4 * p), value(4 * p + 1), value(4 * p + 2), value(4 * p + 3)};
      }
    }
  }
  Lanes& operator+=(const Lanes& other) {
    for (size_t p = 0; p < kParts; ++p) parts[p] += other.parts[p];
    return *this;
  }

  Vector parts[kParts];
};

template <size_t kCount>
struct Lanes<Complex, kCount> {
  [[nodiscard]] Complex get(size_t lane) const { return {real.get(lane), imag.get(lane)}; }

  template <class Value>
  void fill(Value value) {
    real.fill([&](size_t lane) { return value(lane).real(); });
    imag.fill([&](size_t lane) { return value(lane).imag(); });
  }
  Lanes& operator+=(const Lanes& other) {
    real += other.real;
    imag += other.imag;
    return *this;
  }

  Lanes<double, kCount> real;
  Lanes<double, kCount> imag;
};

namespace lanes {

// A scalar is the same in all lanes.
inline double part(double a, size_t /*index*/) { return a; }
template <size_t kCount>
const auto& part(const Lanes<double, kCount>& a, size_t index) {
  return a.parts[index];
}
inline double real(const Complex& a) { return a.real(); }
inline double imag(const Complex& a) { return a.imag(); }
template <size_t kCount>
const auto& real(const Lanes<Complex, kCount>& a) {
  return a.real;
}
template <size_t kCount>
const auto& imag(const Lanes<Complex, kCount>& a) {
  return a.imag;
}

}  // namespace lanes

// The result is none of the factors, and either of those may be a scalar. Lanes round as scalars do.

template <Floating S>
void set_product(S& result, const S& a, const S& b) {
  result = times(a, b);
}

template <size_t kCount, class A, class B>
void set_product(Lanes<double, kCount>& result, const A& a, const B& b) {
  for (size_t p = 0; p < result.kParts; ++p) result.parts[p] = lanes::part(a, p) * lanes::part(b, p);
}

template <size_t kCount, class A, class B>
void set_product(Lanes<Complex, kCount>& result, const A& a, const B& b) {
  using namespace lanes;
  for (size_t p = 0; p < result.real.kParts; ++p) {
    result.real.parts[p] = part(real(a), p) * part(real(b), p) - part(imag(a), p) * part(imag(b), p);
    result.imag.parts[p] = part(real(a), p) * part(imag(b), p) + part(imag(a), p) * part(real(b), p);
  }
}

template <class Sum, class A, class B>
void add_product(Sum& sum, const A& a, const B& b) {
  if constexpr (std::is_same_v<Sum, Rational> || std::is_same_v<Sum, Quad>) {
    if (a != Sum() && b != Sum()) sum += a * b;
  } else {
    Sum product;
    set_product(product, a, b);
    sum += product;
  }
}

}  // namespace sumset::detail
