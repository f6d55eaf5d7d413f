#pragma once

#include <string_view>

namespace sumset::detail {

/// On ARM the middle one stands for NEON.
enum class Isa { scalar, avx2, avx512 };

#if defined(__x86_64__) || defined(__aarch64__)
#define SUMSET_HAS_VECTORS
#endif

/// The best instruction set that the processor has and SUMSET_ISA allows. Throws InputError for an unknown name.
Isa active_isa();

/// Whether that is AVX-512, with its products of 52-bit integers.
bool has_ifma();

std::string_view to_string(Isa isa);

// Kernels get their instruction set from a function attribute, not from a compiler flag. With flags, the linker could
// pick an AVX-512 copy of some inline function for callers that must run everywhere.
#ifdef __x86_64__
#define SUMSET_AVX2 __attribute__((target("avx2,fma,bmi,bmi2,popcnt,lzcnt")))
#define SUMSET_AVX512 __attribute__((target("avx512f,avx512vl,avx512bw,avx512dq,avx2,fma,bmi,bmi2,popcnt,lzcnt")))
#else
#define SUMSET_AVX2
#define SUMSET_AVX512
#endif

// The same for all functions between a beginning and an end.
#define SUMSET_PRAGMA(text) _Pragma(#text)
#ifdef __clang__
#define SUMSET_BEGIN_TARGET(features) \
  SUMSET_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define SUMSET_END_TARGET SUMSET_PRAGMA(clang attribute pop)
#else
#define SUMSET_BEGIN_TARGET(features) SUMSET_PRAGMA(GCC push_options) SUMSET_PRAGMA(GCC target(features))
#define SUMSET_END_TARGET SUMSET_PRAGMA(GCC pop_options)
#endif
#define SUMSET_BEGIN_IFMA \
  SUMSET_BEGIN_TARGET("avx512f,avx512vl,avx512bw,avx512dq,avx512ifma,avx2,fma,bmi,bmi2,popcnt,lzcnt")

// These run a copy. What the original has captured might be overwritten by any word that a loop stores, as far as the
// compiler knows, and it would not vectorise that loop.
template <class Kernel>
SUMSET_AVX2 __attribute__((flatten)) auto run_avx2(const Kernel& original) {
  const Kernel kernel = original;
  return kernel();
}

template <class Kernel>
SUMSET_AVX512 __attribute__((flatten)) auto run_avx512(const Kernel& original) {
  const Kernel kernel = original;
  return kernel();
}

/// Compiles a plain loop once for each instruction set, and runs the best copy.
template <class Kernel>
auto vectorised(const Kernel& kernel) {
#ifdef __x86_64__
  switch (active_isa()) {
    case Isa::avx512: return run_avx512(kernel);
    case Isa::avx2: return run_avx2(kernel);
    default: break;
  }
#endif
  return kernel();
}

/// The same for a loop of `length` steps, which stays inline if it is short.
template <class Kernel>
auto vectorised_if_long(std::size_t length, const Kernel& kernel) {
  constexpr std::size_t kShort = 16;
  return length <= kShort ? kernel() : vectorised(kernel);
}

}  // namespace sumset::detail
