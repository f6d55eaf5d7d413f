#include "common/base/isa.hpp"

#include <algorithm>
#include <cstdlib>
#include <string>
#include <sumset/error.hpp>

namespace sumset::detail {
namespace {

Isa supported() {
#ifdef __x86_64__
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) return Isa::scalar;
  const bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                    __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq");
  return wide ? Isa::avx512 : Isa::avx2;
#else
  return Isa::scalar;
#endif
}

Isa allowed() {
  const char* name = std::getenv("SUMSET_ISA");
  if (name == nullptr || *name == '\0') return Isa::avx512;
  for (const Isa isa : {Isa::scalar, Isa::avx2, Isa::avx512}) {
    if (to_string(isa) == name) return isa;
  }
  throw InputError(std::string("SUMSET_ISA is '") + name + "', but must be scalar, avx2 or avx512");
}

}  // namespace

Isa active_isa() {
  static const Isa isa = std::min(supported(), allowed());
  return isa;
}

std::string_view to_string(Isa isa) { return isa == Isa::avx512 ? "avx512" : isa == Isa::avx2 ? "avx2" : "scalar"; }

}  // namespace sumset::detail
