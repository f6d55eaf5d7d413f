#include "common/base/isa.hpp"

#include <algorithm>
#include <cstdlib>
#include <string>
#include <sumset/error.hpp>

#ifdef __x86_64__
#include <cpuid.h>
#include <array>
#endif

namespace sumset::detail {
namespace {

#ifdef __x86_64__
bool has_lzcnt() {
  std::array<unsigned, 4> words{};
  return __get_cpuid(0x80000001, &words[0], &words[1], &words[2], &words[3]) != 0 && (words[2] & bit_LZCNT) != 0;
}

// Virtual machines may hide any one feature, so each that the kernels are compiled with is tested.
Isa supported() {
  __builtin_cpu_init();  // the caller may be a static constructor that runs before the one that does this
  if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi") &&
        __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt") && has_lzcnt()))
    return Isa::scalar;
  const bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                    __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq");
  return wide ? Isa::avx512 : Isa::avx2;
}
#elif defined(__aarch64__)
Isa supported() { return Isa::avx2; }
#else
Isa supported() { return Isa::scalar; }
#endif

Isa allowed() {
  const char* name = std::getenv("SUMSET_ISA");
  if (name == nullptr || *name == '\0') return Isa::avx512;
  for (const Isa isa : {Isa::scalar, Isa::avx2, Isa::avx512}) {
    if (to_string(isa) == name) return isa;
  }
  if (name == std::string_view("avx2")) return Isa::avx2;
  throw InputError(std::string("SUMSET_ISA is '") + name + "', but must be scalar, avx2 or avx512");
}

}  // namespace

Isa active_isa() {
  static const Isa isa = std::min(supported(), allowed());
  return isa;
}

bool has_ifma() {
#ifdef __x86_64__
  return active_isa() == Isa::avx512 && __builtin_cpu_supports("avx512ifma");
#else
  return false;
#endif
}

std::string_view to_string(Isa isa) {
#ifdef __aarch64__
  if (isa == Isa::avx2) return "neon";
#endif
  return isa == Isa::avx512 ? "avx512" : isa == Isa::avx2 ? "avx2" : "scalar";
}

}  // namespace sumset::detail
