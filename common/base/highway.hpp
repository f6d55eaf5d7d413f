#pragma once

// Highway, compiled for one instruction set, which `active_isa` has looked for before any of that code runs. A file
// includes all else that it uses first: an inline function that was first seen with the instruction set switched on
// could be the copy that the linker keeps for everyone. That set is AVX2 or NEON, unless the file asks for AVX-512.
#include "common/base/isa.hpp"

#ifdef SUMSET_HAS_VECTORS
#define HWY_COMPILE_ONLY_STATIC
#if defined(SUMSET_HIGHWAY_ON_AVX512)
#define HWY_BASELINE_TARGETS HWY_AVX3
#elif defined(__x86_64__)
#define HWY_BASELINE_TARGETS HWY_AVX2
#else
#define HWY_BASELINE_TARGETS HWY_NEON
#endif
#include <hwy/highway.h>
#endif
