#pragma once

#include <cmath>
#include <cstring>

#include "common/base/isa.hpp"
#include "common/base/words.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace sumset::detail {

// The attribute's argument cannot depend on a template's parameter in every compiler.
template <size_t kWidth>
struct VectorOf;
#define SUMSET_VECTOR_OF(width)                                                \
  template <>                                                                  \
  struct VectorOf<width> {                                                     \
    using Type = double __attribute__((vector_size(8 * (width)), aligned(8))); \
    using Words = i64 __attribute__((vector_size(8 * (width)), aligned(8)));   \
  };
SUMSET_VECTOR_OF(2)
SUMSET_VECTOR_OF(4)
SUMSET_VECTOR_OF(8)
#undef SUMSET_VECTOR_OF

// `add_fused` adds a b to the sum, and rounds once. `set_lanes` has to be compiled for its instruction set from the
// start: a function for any processor would put a wide vector together lane by lane, even after it is inlined.
inline void add_fused(VectorOf<2>::Type& sum, const VectorOf<2>::Type& a, const VectorOf<2>::Type& b) {
  sum = VectorOf<2>::Type{std::fma(a[0], b[0], sum[0]), std::fma(a[1], b[1], sum[1])};
}
template <class Value>
void set_lanes(VectorOf<2>::Type& vector, Value value) {
  vector = VectorOf<2>::Type{value(0), value(1)};
}
#ifdef __x86_64__
SUMSET_AVX2 inline void add_fused(VectorOf<4>::Type& sum, const VectorOf<4>::Type& a, const VectorOf<4>::Type& b) {
  sum = _mm256_fmadd_pd(a, b, sum);
}
template <class Value>
SUMSET_AVX2 void set_lanes(VectorOf<4>::Type& vector, Value value) {
  vector = VectorOf<4>::Type{value(0), value(1), value(2), value(3)};
}
SUMSET_AVX512 inline void add_fused(VectorOf<8>::Type& sum, const VectorOf<8>::Type& a, const VectorOf<8>::Type& b) {
  sum = _mm512_fmadd_pd(a, b, sum);
}
template <class Value>
SUMSET_AVX512 void set_lanes(VectorOf<8>::Type& vector, Value value) {
  vector = VectorOf<8>::Type{value(0), value(1), value(2), value(3), value(4), value(5), value(6), value(7)};
}
#endif

/// Doubles in several of the processor's widest vectors, each of `kWidth`. They round exactly as single doubles do.
template <size_t kWidth, size_t kParts>
struct Pack {
  static constexpr size_t kLanes = kWidth * kParts;
  using Vector = typename VectorOf<kWidth>::Type;

  /// `set(part, index)` gives each vector its value. The loop is unrolled, so the pack can stay in registers.
  template <class Set>
  static Pack by_parts(Set set) {
    Pack pack;
#pragma GCC unroll 8
    for (size_t p = 0; p < kParts; ++p) set(pack.parts[p], p);
    return pack;
  }
  static Pack all(double x) {
    return by_parts([&](Vector& part, size_t /*p*/) { set_lanes(part, [x](size_t /*lane*/) { return x; }); });
  }
  static Pack load(const double* from) {
    return by_parts([&](Vector& part, size_t p) { part = *reinterpret_cast<const Vector*>(from + p * kWidth); });
  }
  void store(double* to) const {
#pragma GCC unroll 8
    for (size_t p = 0; p < kParts; ++p) *reinterpret_cast<Vector*>(to + p * kWidth) = parts[p];
  }

  [[nodiscard]] double get(size_t lane) const { return parts[lane / kWidth][lane % kWidth]; }
  void set(size_t lane, double x) { parts[lane / kWidth][lane % kWidth] = x; }
  /// Sets each lane to `value(lane)`, in a register: a vector cannot be loaded quickly from lanes just stored.
  template <class Value>
  void fill(Value value) {
    *this = by_parts(
        [&](Vector& part, size_t p) { set_lanes(part, [&](size_t lane) { return value(p * kWidth + lane); }); });
  }

  Pack& operator+=(const Pack& b) { return *this = *this + b; }
  friend Pack operator+(const Pack& a, const Pack& b) {
    return by_parts([&](Vector& part, size_t p) { part = a.parts[p] + b.parts[p]; });
  }
  friend Pack operator*(const Pack& a, const Pack& b) {
    return by_parts([&](Vector& part, size_t p) { part = a.parts[p] * b.parts[p]; });
  }
  friend Pack operator/(const Pack& a, const Pack& b) {
    return by_parts([&](Vector& part, size_t p) { part = a.parts[p] / b.parts[p]; });
  }
  /// a b + c, rounded once.
  friend Pack fused(const Pack& a, const Pack& b, const Pack& c) {
    return by_parts([&](Vector& part, size_t p) {
      part = c.parts[p];
      add_fused(part, a.parts[p], b.parts[p]);
    });
  }

  Vector parts[kParts];
};

/// Whether no magnitude in some packs exceeds a bound. NaN does.
template <size_t kWidth, size_t kParts>
bool are_within(const Pack<kWidth, kParts>* packs, size_t count, double bound) {
  // Magnitudes are ordered as their bits are, and those of NaN come last.
  using Words = typename VectorOf<kWidth>::Words;
  Words excess{};
  for (size_t k = 0; k < count * kParts; ++k) {
    Words words;
    std::memcpy(&words, &packs[k / kParts].parts[k % kParts], sizeof words);
    excess |= std::bit_cast<i64>(bound) - (words & INT64_MAX);
  }
  i64 any = 0;
  for (size_t lane = 0; lane < kWidth; ++lane) any |= excess[lane];
  return any >= 0;
}

/// Compiles `kernel(width)` for each instruction set, with the width of its vectors as a constant, and runs the best.
template <class Kernel>
void with_widest_vectors(const Kernel& kernel) {
#ifdef __x86_64__
  if (active_isa() == Isa::avx512) return run_avx512([&] { kernel(std::integral_constant<size_t, 8>()); });
  if (active_isa() == Isa::avx2) return run_avx2([&] { kernel(std::integral_constant<size_t, 4>()); });
#endif
  kernel(std::integral_constant<size_t, 2>());
}

}  // namespace sumset::detail
